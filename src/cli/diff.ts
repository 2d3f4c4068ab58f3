import type { Command } from 'commander';
import { count } from '../support/text.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, centerFrom, type RegistryFlags, registryOption } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import { centerNameOption, filenameOption, type ManifestFlags, manifestsFrom } from './options/manifests.js';
import { formatChange } from './print/changes.js';
import { noteProblems } from './print/problems.js';
import { statusOf } from './print/rows.js';
import { EXIT, exitWith } from './shell/exit.js';
import { print, printJson } from './shell/output.js';
import { withProgress } from './shell/progress.js';

export function addDiffCommand(program: Command): void {
  addCenterOptions(program.command('diff'))
    .description('show, field by field, how a center differs from manifests')
    .addOption(registryOption())
    .addOption(filenameOption())
    .addOption(centerNameOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'What would change; the exit status is 1 if anything would': 'diff -f deploy/ --address zookeeper://zk:2181',
        "Against an application's own center": 'diff -f deploy/ --config application.yml -o json',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & ManifestFlags & RegistryFlags & OutputFlags): Promise<void> {
  const { diff } = await import('../tasks/diff.js');
  const center = await centerFrom(flags);
  const report = await withProgress((progress) => diff({ ...flags, ...manifestsFrom(flags), ...progress, center }));
  const { differences, unchanged, warnings } = report;
  noteProblems(warnings);
  for (const difference of differences) exitWith(difference.changes.length > 0 ? EXIT.findings : statusOf(difference));
  if (flags.output === 'json') {
    printJson({ differences, unchanged });
    return;
  }

  for (const { result, name, key, message, changes } of differences) {
    const details = [...(message ? [message] : []), ...changes.map(formatChange)].map((line) => `  ${line}\n`);
    print(`${[result, name, key].filter(Boolean).join('  ')}\n${details.join('')}`);
  }
  print(`${unchanged} of ${count(unchanged + differences.length, 'record')} unchanged`);
}
