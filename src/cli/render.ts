import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import type { OfflineOptions } from './manifests/offline.js';
import { centerNameOption, filenameOption, storeOption } from './manifests/options.js';
import { examples, outputOption } from './shell/options.js';

export function addRenderCommand(program: Command): void {
  addCenterOptions(program.command('render'))
    .description('print each key and value as a store would hold it, offline')
    .addOption(filenameOption())
    .addOption(storeOption('the kind of store, where no center is named (default: zookeeper)'))
    .addOption(centerNameOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'The records as Redis would hold them': 'render -f greeter.yaml --store redis',
        'For a center with a group of its own': "render -f deploy/ --address 'zookeeper://zk:2181?group=shop' -o json",
      }),
    )
    .action(async (options: OfflineOptions) => (await import('./manifests/render.js')).render(options));
}
