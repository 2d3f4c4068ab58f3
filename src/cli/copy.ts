import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import type { CopyOptions } from './records/copy.js';
import { addFilterOptions } from './records/options.js';
import { dryRunOption, examples, outputOption } from './shell/options.js';

export function addCopyCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('copy')))
    .description('copy records to another center, merging mappings, and verify them there')
    .requiredOption(
      '--to <url>',
      'the target; credentials may be in $DUBBO_METADATA_TO_USERNAME and $DUBBO_METADATA_TO_PASSWORD',
    )
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'What would be copied, and what Nacos cannot hold':
          'copy --address zookeeper://zk:2181 --to nacos://nacos:8848 --dry-run',
        'Copy one application': 'copy --address zookeeper://zk:2181 --to nacos://nacos:8848 --application shop',
      }),
    )
    .action(async (options: CopyOptions) => (await import('./records/copy.js')).copy(options));
}
