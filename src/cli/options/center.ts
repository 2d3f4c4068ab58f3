import { type Command, Option } from 'commander';
import { displayAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import { type Center, type CenterSource, usualLayout } from '../../tasks/center/options.js';
import { note } from '../shell/output.js';
import { collect } from './common.js';

/** Adds the options of a `CenterSource`. */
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
    withConfig('--config-id <id>', 'the center to use, if the files declare several'),
    withConfig('--skip-config-center', "do not read Dubbo's config center"),
  ];
  for (const option of options) command.addOption(option.helpGroup('Center:'));
  return command;
}

export interface RegistryFlags {
  readonly registry?: readonly string[] | undefined;
}

export function registryOption(): Option {
  return new Option(
    '--registry <url>',
    "the registry of the live instances, or N/A for none; may be repeated (default: all registries in --config, else the center's own ZooKeeper or Nacos)",
  )
    .argParser(collect)
    .helpGroup('Center:');
}

/** The center for a command to work on. Unless `--address` names it, standard error says which it is and why. */
export async function centerFrom(flags: CenterSource): Promise<ConfiguredCenter> {
  const { resolveCenter } = await import('../../tasks/center/resolve.js');
  return announced(await resolveCenter(flags), flags);
}

/** Like `centerFrom`, for a command that can do without one. */
export async function optionalCenterFrom(flags: CenterSource): Promise<ConfiguredCenter | undefined> {
  const { findCenter } = await import('../../tasks/center/resolve.js');
  const center = await findCenter(flags);
  return center && announced(center, flags);
}

/** For an offline command: the center whose key layout is asked for, if any. Not even a config center is connected to. */
export async function layoutFrom(flags: CenterSource & { readonly store?: string }): Promise<Center | undefined> {
  if (flags.store !== undefined) return usualLayout(flags.store);
  return optionalCenterFrom({ ...flags, skipConfigCenter: true });
}

function announced(center: ConfiguredCenter, flags: CenterSource): ConfiguredCenter {
  if (flags.address !== undefined) return center;
  note(`Using ${displayAddress(center.address)}: ${center.reason}`);
  for (const text of center.notes ?? []) note(`note: ${text}`);
  return center;
}
