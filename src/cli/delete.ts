import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import { registryOption } from './center/registry-option.js';
import { centerNameOption, filenameOption } from './manifests/options.js';
import { dryRunOption, examples, outputOption } from './shell/options.js';
import type { SyncOptions } from './sync/run.js';

export function addDeleteCommand(program: Command): void {
  addCenterOptions(program.command('delete'))
    .description('remove the records of manifests straight from a center, with no cluster')
    .addOption(registryOption())
    .addOption(filenameOption())
    .addOption(centerNameOption())
    .option('--force', 'also remove a record that differs from its manifest, and what live instances use')
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'See what would go': 'delete -f greeter.yaml --address zookeeper://zk:2181 --dry-run',
        "Remove it; other writers' names stay in each mapping": 'delete -f greeter.yaml --address zookeeper://zk:2181',
      }),
    )
    .action(async (options: SyncOptions) => (await import('./sync/run.js')).remove(options));
}
