import { type Command, InvalidArgumentError, Option } from 'commander';
import { count } from '../support/text.js';
import { parseDuration } from '../support/timing.js';
import type { CenterSource } from '../tasks/center/options.js';
import type { PruneOptions } from '../tasks/prune/prune.js';
import { addCenterOptions, centerFrom, registryOption } from './options/center.js';
import { contextOption, noteCluster } from './options/cluster.js';
import { examples, type OutputFlags, once, outputOption } from './options/common.js';
import { printPrune } from './print/prune.js';
import { note } from './shell/output.js';
import { withProgress } from './shell/progress.js';

const EXAMPLES = {
  'See what is unused. Without --yes, nothing is removed': 'prune --address zookeeper://zk:2181',
  'Remove what is unused, but keep recent revisions for a rollback':
    'prune --address zookeeper://zk:2181 --keep 3 --older-than 7d --yes',
  'Remove every record of a retired application': 'prune --address zookeeper://zk:2181 --application old-shop --yes',
};

export function addPruneCommand(program: Command): void {
  addCenterOptions(program.command('prune'))
    .description('remove revisions and mapping names that no instance uses')
    .addOption(registryOption())
    .addOption(
      new Option('--keep <count>', 'keep this many of the newest unused revisions of each application')
        .argParser(parseCount)
        .conflicts('application'),
    )
    .option(
      '--older-than <time>',
      'remove only records that were last written at least this long ago, such as 7d',
      parseAge,
    )
    .option('--application <name>', 'remove every record and mapping name of this retired application', once)
    .option(
      '--kubeconfig <file>',
      "keep the records that this cluster's resources declare (default: no cluster is read)",
      once,
    )
    .addOption(contextOption())
    .option(
      '--backup <file>',
      'save the removed records in this new file (default: dubbo-metadata-backup-TIME.yaml)',
      once,
    )
    .option(
      '--grace-period <time>',
      'with --yes: how long to watch the registry before removing (default: 60s)',
      parseAge,
    )
    .option('-y, --yes', 'remove the records; without this, prune only lists them')
    .addOption(outputOption())
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Write a whole number, such as 3.');
  return Number(text);
}

function parseAge(text: string): number {
  const ms = parseDuration(text);
  if (ms === undefined) throw new InvalidArgumentError('Write a time such as 90m, 12h, 7d or 30s.');
  return ms;
}

async function run(flags: CenterSource & Omit<PruneOptions, 'center'> & OutputFlags): Promise<void> {
  const { prune } = await import('../tasks/prune/prune.js');
  const center = await centerFrom(flags);
  const onBackup = (path: string): void => note(`Wrote the backup ${path}`);
  const onWait: PruneOptions['onWait'] = ({ ms, planned }) =>
    note(
      `Waiting ${ms / 1000}s (--grace-period) before removing ${count(planned, 'record')}, in case an instance comes back`,
    );
  const listeners = { onWait, onBackup, onCluster: noteCluster };
  printPrune(await withProgress((progress) => prune({ ...flags, ...progress, ...listeners, center })), flags);
}
