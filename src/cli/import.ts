import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import type { ImportOptions } from './records/import.js';
import { addFilterOptions } from './records/options.js';
import { examples, outputOption } from './shell/options.js';

export function addImportCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('import')))
    .description("print a center's records as manifests")
    .option('-n, --namespace <name>', 'the namespace to write into each manifest')
    .option('--output-dir <folder>', 'write one file for each manifest there')
    .option('--overwrite', 'with --output-dir: replace files that differ')
    .addOption(outputOption(['yaml', 'json']))
    .addHelpText(
      'after',
      examples({
        'One application, into a folder':
          'import --address zookeeper://zk:2181 --application shop --output-dir deploy/dubbo',
        'All mappings': 'import --config application.yml --kind ServiceNameMapping > mappings.yaml',
      }),
    )
    .action(async (options: ImportOptions) => (await import('./records/import.js')).importRecords(options));
}
