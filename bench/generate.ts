// `generate` as a whole process: against Dubbo's own builder in a JVM, and on a large Spring Boot jar.
import { statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { DEPLOYMENT } from '../test/sources/boot.js';
import { bootFiles, saved } from '../test/sources/jars.js';
import { interfaces, libraryOf } from '../test/sources/parts.js';
import { builtCommand } from '../test/support/operator-process.js';
import { jvmFlags } from '../test/testbed/dubbo.js';
import { scratchFolder } from '../test/testbed/process.js';
import { duration, ratio, report } from './measure.js';
import { inTurns, measureCommand, measureProcess } from './process.js';

const RUNS = 5;
const MAX_MIB = 300;

export async function generateTimes() {
  console.log('\n| generate | Result | Target | |\n|---|---|---|---|');
  const classPath = await interfaces.install();
  const dubbo = libraryOf(classPath, 'dubbo-3.3.7');

  const answers = join(scratchFolder('generate'), 'answers.jsonl');
  const describe = [...jvmFlags({ fullSpeed: true }), '-cp', classPath, 'oracle.Describe', answers, dubbo];
  const generate = [
    builtCommand,
    'generate',
    dubbo,
    '--application=dubbo',
    `--classpath=${classPath.split(delimiter)[1]}`,
  ];
  const [{ ms: theirs }, { ms: ours }] = await inTurns(RUNS, [
    () => measureProcess('java', describe),
    // Some interfaces need optional dependencies. Both sides refuse those, and ours then ends with 2.
    () => measureProcess(process.execPath, generate, { expectedStatus: 2 }),
  ]);
  const result = `${duration(ours)} against ${duration(theirs)}: ${ratio(ours, theirs)}`;
  report("Dubbo's own jar, against its builder in a JVM", result, 'at most 1x', ours <= theirs);

  const jar = saved('shop.jar', await bootFiles());
  const settings = Object.entries(DEPLOYMENT).map(([name, value]) => `--set=${name}=${value}`);
  const [boot] = await inTurns(RUNS, [() => measureCommand('generate', jar, ...settings)]);
  const measure = `A Spring Boot jar of ${(statSync(jar).size / 1e6).toFixed(0)} MB`;
  report(
    measure,
    `${boot.peakMib.toFixed(0)} MiB, in ${duration(boot.ms)}`,
    `under ${MAX_MIB} MiB`,
    boot.peakMib < MAX_MIB,
  );
}
