import { type Command, Option } from 'commander';
import { InputError } from '../support/errors.js';
import { count } from '../support/text.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, centerFrom, type RegistryFlags, registryOption } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import { centerNameOption, filenameOption, type ManifestFlags, manifestsFrom } from './options/manifests.js';
import { formatChange } from './print/changes.js';
import { noteProblems } from './print/problems.js';
import { formatRevisionDiff } from './print/revisions.js';
import { statusOf } from './print/rows.js';
import { EXIT, exitWith } from './shell/exit.js';
import { print, printJson } from './shell/output.js';
import { withProgress } from './shell/progress.js';

export function addDiffCommand(program: Command): void {
  addCenterOptions(program.command('diff'))
    .description('compare a center with manifests, or compare two revisions')
    .addOption(registryOption())
    .addOption(filenameOption().makeOptionMandatory(false))
    .addOption(centerNameOption())
    .addOption(
      new Option(
        '--revisions <app old new...>',
        'compare two stored revisions of an application, instead of manifests',
      ).conflicts(['filename', 'center', 'registry']),
    )
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'See what apply would change. The exit status is 1 if anything differs':
          'diff -f deploy/ --address zookeeper://zk:2181',
        'Compare with the center that an application uses': 'diff -f deploy/ --config application.yml -o json',
        'See why a restart made a new revision': 'diff --revisions shop 3f2a 9c41 --address nacos://nacos:8848',
      }),
    )
    .action(run);
}

type Flags = CenterSource & RegistryFlags & OutputFlags;

function run({
  filename,
  revisions,
  ...flags
}: Flags & Partial<ManifestFlags> & { revisions?: string[] }): Promise<void> {
  if (revisions) return compareRevisions(revisions, flags);
  if (filename) return compareManifests({ ...flags, filename });
  throw new InputError('give manifests with -f, or two revisions with --revisions APP OLD NEW');
}

async function compareRevisions(
  [application, oldRevision, newRevision, ...more]: string[],
  flags: Flags,
): Promise<void> {
  if (!application || !oldRevision || !newRevision || more.length > 0) {
    throw new InputError('--revisions takes three values: APP OLD NEW');
  }
  const { diffRevisions } = await import('../tasks/diff-revisions.js');
  const options = { center: await centerFrom(flags), application, oldRevision, newRevision };
  const report = await withProgress((progress) => diffRevisions({ ...options, ...progress }));
  if (report.changes.length > 0) exitWith(EXIT.findings);
  if (flags.output === 'json') printJson(report);
  else print(formatRevisionDiff(report));
}

async function compareManifests(flags: Flags & ManifestFlags): Promise<void> {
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
