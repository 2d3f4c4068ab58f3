import type { Command } from 'commander';
import { addCenterOptions } from './center/options.js';
import type { GetOptions } from './records/get.js';
import { addFilterOptions } from './records/options.js';
import { examples, outputOption } from './shell/options.js';

export function addGetCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('get')))
    .description("list a center's records, or show one")
    .argument('[key]', 'show the value at this key, as the list gives it')
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Who serves an interface, and who calls it':
          'get --address zookeeper://zk:2181 --interface org.example.Greeter',
        'What an application serves and calls': 'get --address zookeeper://zk:2181 --application shop',
        'One record': 'get --address zookeeper://zk:2181 /dubbo/mapping/org.example.Greeter',
      }),
    )
    .action(async (key: string | undefined, options: GetOptions) =>
      (await import('./records/get.js')).get(key, options),
    );
}
