import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import { registryOption } from './center/registry-option.js';
import { centerNameOption, filenameOption } from './manifests/options.js';
import { dryRunOption, examples, outputOption } from './shell/options.js';
import type { SyncOptions } from './sync/run.js';

export function addApplyCommand(program: Command): void {
  addCenterOptions(program.command('apply'))
    .description('write the records of manifests straight to a center, with no cluster')
    .addOption(registryOption())
    .addOption(filenameOption())
    .addOption(centerNameOption())
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Store what is missing or differs': 'apply -f deploy/ --address zookeeper://zk:2181',
        'Only the resources meant for one center': 'apply -f deploy/ --center staging --address redis://redis:6379',
      }),
    )
    .action(async (options: SyncOptions) => (await import('./sync/run.js')).apply(options));
}
