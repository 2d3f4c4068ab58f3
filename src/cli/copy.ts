import type { Command } from 'commander';
import { parseAddress } from '../dubbo/address.js';
import { count } from '../support/text.js';
import type { CenterSource } from '../tasks/center/options.js';
import type { FilterOptions } from '../tasks/records/filters.js';
import { addCenterOptions, centerFrom } from './options/center.js';
import { dryRunOption, examples, type OutputFlags, outputOption } from './options/common.js';
import { addFilterOptions } from './options/filters.js';
import { printRows } from './print/rows.js';
import { note } from './shell/output.js';
import { withProgress } from './shell/progress.js';

export function addCopyCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('copy')))
    .description('copy records to another center, and verify them there')
    .requiredOption(
      '--to <url>',
      'the center to copy to; its credentials may be in $DUBBO_METADATA_TO_USERNAME and $DUBBO_METADATA_TO_PASSWORD',
    )
    .addOption(dryRunOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'See which records would be copied, and which Nacos cannot hold':
          'copy --address zookeeper://zk:2181 --to nacos://nacos:8848 --dry-run',
        'Copy one application. Mappings in the target keep their other names':
          'copy --address zookeeper://zk:2181 --to nacos://nacos:8848 --application shop',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & FilterOptions & OutputFlags & { readonly to: string }): Promise<void> {
  const { copy } = await import('../tasks/copy.js');
  const { DUBBO_METADATA_TO_USERNAME: username, DUBBO_METADATA_TO_PASSWORD: password } = process.env;
  const to = { address: parseAddress(flags.to, { username, password }) };
  const center = await centerFrom(flags);
  const { verified, ...report } = await withProgress((progress) => copy({ ...flags, ...progress, center, to }));
  if (verified) note(`Verified ${verified.held} of ${count(verified.copied, 'record')} in the target.`);
  printRows(report, flags);
}
