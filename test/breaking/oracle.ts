// An old consumer calls a new provider, in two JVMs with real Dubbo, once for each case, protocol and serialization.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dubboReleases, jvmFlags, PROVIDER_HOST } from '../testbed/dubbo.js';
import { cacheEntry, missingToolchain, type Part } from '../testbed/part.js';
import { freePort, run, scratchFolder, startProcess } from '../testbed/process.js';
import { CASES } from './cases.js';
import { sourcesOf } from './java-source.js';

const dubbo = dubboReleases['3.3.7'];

export const homeOf = (index: number) => `com.example.cases.c${index}`;

const java = fileURLToPath(new URL('java', import.meta.url));
const filesIn = (...folders: string[]) =>
  folders.flatMap((folder) => readdirSync(join(java, folder)).map((name) => join(java, folder, name)));
const sources = CASES.map((each, index) => sourcesOf(each, homeOf(index)));
const entry = cacheEntry(
  'breaking-cases',
  JSON.stringify(sources),
  ...filesIn('oracle', 'before', 'after').map((file) => readFileSync(file, 'utf8')),
);

async function compile(side: 'before' | 'after', folder: string, libraries: string) {
  const root = scratchFolder('java');
  const files = Object.entries<string>(Object.assign({}, ...sources.map((each) => each[side])));
  for (const [path, text] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const options = [
    '-J-XX:TieredStopAtLevel=1',
    '--release',
    '17',
    '-proc:none',
    '-cp',
    libraries,
    '-d',
    join(folder, side),
  ];
  await run('javac', [...options, ...filesIn('oracle', side), ...files.map(([path]) => path)], { cwd: root });
}

/** Installs to a folder of classes for each side. */
export const breakingCases: Part<{ before: string; after: string }> = {
  name: 'the cases of breaking changes',
  missing: () => dubbo.missing() ?? (entry.exists() ? undefined : missingToolchain('javac')),
  async install() {
    const libraries = await dubbo.install();
    const folder = await entry.ensure(async (draft) => {
      for (const side of ['before', 'after'] as const) await compile(side, draft, libraries);
    });
    return { before: join(folder, 'before'), after: join(folder, 'after') };
  },
};

export interface RealCall {
  route: { home: string; protocol: string; serialization: string };
  direction: string;
  sent: string;
  arrived: string | null;
  failure: string | null;
}

export async function makeCalls(): Promise<RealCall[]> {
  const [classes, libraries] = [await breakingCases.install(), await dubbo.install()];
  const args = [PROVIDER_HOST, `${await freePort()}`, `${await freePort()}`, ...CASES.map((_, index) => homeOf(index))];
  const hosts = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`provider${at}.test`, '127.0.0.1']));
  const launch = (side: string, main: string) => [
    ...jvmFlags({ hosts }),
    // Hundreds of calls fail on purpose.
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=off',
    ...['-cp', side + delimiter + libraries, main, ...args],
  ];
  const provider = startProcess('java', launch(classes.after, 'oracle.Provider'));
  try {
    await provider.waitUntil('the provider', () => provider.printed.stdout.includes('serving'), 300_000);
    const lines = (await run('java', launch(classes.before, 'oracle.Consumer'))).split('\n');
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  } finally {
    await provider.stop();
  }
}

export function outcomeOf({ direction, sent, arrived }: RealCall) {
  if (arrived === null) return 'fails';
  const [old, current] = (direction === 'request' ? [sent, arrived] : [arrived, sent]).map((dump) => JSON.parse(dump));
  return agrees(old, current) ? 'works' : 'silent';
}

/** Whether the new side has the same value for everything that the old side knows of. */
function agrees(old: unknown, current: unknown): boolean {
  if (typeof old !== 'object' || typeof current !== 'object' || !old || !current) return old === current;
  if (Array.isArray(old) && old.length !== (current as unknown[]).length) return false;
  return Object.entries(old).every(([name, value]) => agrees(value, current[name]));
}
