import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import type { OfflineOptions } from './manifests/offline.js';
import { filenameOption, storeOption } from './manifests/options.js';
import { examples, outputOption } from './shell/options.js';

export function addValidateCommand(program: Command): void {
  addCenterOptions(program.command('validate'))
    .description('check manifests as the API server and the operator would, offline')
    .addOption(filenameOption())
    .addOption(storeOption('judge keys for this store only (default: zookeeper, redis and nacos)'))
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Everything in a folder': 'validate -f deploy/',
        'Standard input, with the names and sizes that Nacos takes': 'validate -f - --store nacos < greeter.yaml',
      }),
    )
    .action(async (options: OfflineOptions) => (await import('./manifests/validate.js')).validate(options));
}
