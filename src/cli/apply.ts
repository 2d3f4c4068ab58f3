import type { Command } from 'commander';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, centerFrom, type RegistryFlags, registryOption } from './options/center.js';
import { dryRunOption, examples, type OutputFlags, outputOption } from './options/common.js';
import { centerNameOption, filenameOption, type ManifestFlags, manifestsFrom } from './options/manifests.js';
import { noteProblems } from './print/problems.js';
import { printRows } from './print/rows.js';
import { withProgress } from './shell/progress.js';

export function addApplyCommand(program: Command): void {
  addCenterOptions(program.command('apply'))
    .description('write declared records to a center, without Kubernetes')
    .addOption(registryOption())
    .addOption(filenameOption())
    .addOption(centerNameOption())
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Write each record that is missing or different': 'apply -f deploy/ --address zookeeper://zk:2181',
        'Write only the resources that list the center "staging"':
          'apply -f deploy/ --center staging --address redis://redis:6379',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & ManifestFlags & RegistryFlags & OutputFlags): Promise<void> {
  const { apply } = await import('../tasks/apply.js');
  const center = await centerFrom(flags);
  const report = await withProgress((progress) => apply({ ...flags, ...manifestsFrom(flags), ...progress, center }));
  noteProblems(report.warnings);
  printRows(report, flags);
}
