import type { Command } from 'commander';
import { addCenterOptions, type CenterOptions } from './center/options.js';
import { examples, type OutputOptions, outputOption } from './shell/options.js';

export function addResolveCommand(program: Command): void {
  addCenterOptions(program.command('resolve'))
    .description('say which center the options lead to, and why, without connecting to it')
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'The center that a Spring application uses in production':
          'resolve --config application.yml --set spring.profiles.active=prod',
        'Going by the files alone':
          'resolve --config dubbo-provider.xml --config dubbo.properties --skip-config-center',
      }),
    )
    .action(async (options: CenterOptions & OutputOptions) => (await import('./center/show.js')).showCenter(options));
}
