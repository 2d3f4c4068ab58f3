import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import { registryOption } from './center/registry-option.js';
import { centerNameOption, filenameOption } from './manifests/options.js';
import { examples, outputOption } from './shell/options.js';
import type { SyncOptions } from './sync/run.js';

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
    .action(async (options: SyncOptions) => (await import('./sync/diff.js')).diff(options));
}
