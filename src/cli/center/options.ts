import { type Command, Option } from 'commander';

export interface CenterOptions {
  readonly address?: string | undefined;
}

/** Adds the options that `findCenter` and `resolveCenter` read. */
export function addCenterOptions(command: Command): Command {
  return command.addOption(
    new Option(
      '--address <url>',
      'the metadata center, such as zookeeper://host:2181 (default: $DUBBO_METADATA_ADDRESS); credentials may be in $DUBBO_METADATA_USERNAME and $DUBBO_METADATA_PASSWORD',
    ),
  );
}
