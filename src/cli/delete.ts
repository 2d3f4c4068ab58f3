import type { Command } from 'commander';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, centerFrom, type RegistryFlags, registryOption } from './options/center.js';
import { dryRunOption, examples, type OutputFlags, outputOption } from './options/common.js';
import { centerNameOption, filenameOption, type ManifestFlags, manifestsFrom } from './options/manifests.js';
import { noteProblems } from './print/problems.js';
import { printRows } from './print/rows.js';
import { withProgress } from './shell/progress.js';

export function addDeleteCommand(program: Command): void {
  addCenterOptions(program.command('delete'))
    .description('remove declared records from a center, without Kubernetes')
    .addOption(registryOption())
    .addOption(filenameOption())
    .addOption(centerNameOption())
    .option('--force', 'remove a record even if it differs from its manifest, or live instances use it')
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'See which records would be removed': 'delete -f greeter.yaml --address zookeeper://zk:2181 --dry-run',
        'Remove them. A mapping keeps the names that others wrote':
          'delete -f greeter.yaml --address zookeeper://zk:2181',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & ManifestFlags & RegistryFlags & OutputFlags): Promise<void> {
  const { deleteRecords } = await import('../tasks/delete.js');
  const center = await centerFrom(flags);
  const report = await withProgress((progress) =>
    deleteRecords({ ...flags, ...manifestsFrom(flags), ...progress, center }),
  );
  noteProblems(report.warnings);
  printRows(report, flags);
}
