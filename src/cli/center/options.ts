import { type Command, Option } from 'commander';
import { collect } from '../shell/options.js';

export interface CenterOptions {
  readonly address?: string | undefined;
  readonly config?: readonly string[] | undefined;
  readonly set?: readonly string[] | undefined;
  readonly configId?: string | undefined;
  readonly skipConfigCenter?: boolean | undefined;
}

/** Adds the options that `findCenter` and `resolveCenter` read. */
export function addCenterOptions(command: Command): Command {
  const withConfig = (flags: string, description: string): Option =>
    new Option(flags, `with --config: ${description}`).conflicts('address');
  const options = [
    new Option(
      '--address <url>',
      'the metadata center, such as zookeeper://host:2181 (default: $DUBBO_METADATA_ADDRESS); credentials may be in $DUBBO_METADATA_USERNAME and $DUBBO_METADATA_PASSWORD',
    ),
    new Option('--config <file>', "find the center in an application's .properties, .yml or .xml; may be repeated")
      .argParser(collect)
      .conflicts('address'),
    withConfig('--set <name=value>', 'set a property, as java -D does; may be repeated').argParser(collect),
    withConfig('--config-id <id>', 'which center to use, where it declares several'),
    withConfig('--skip-config-center', "do not read Dubbo's config center"),
  ];
  for (const option of options) command.addOption(option.helpGroup('Center:'));
  return command;
}
