import { type Address, displayAddress, parseAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import { InputError } from '../../support/errors.js';
import { note } from '../shell/output.js';
import type { CenterOptions } from './options.js';

export type ResolvedCenter = ConfiguredCenter;

/** The center that the options or the environment name, if any. */
export async function findCenter(options: CenterOptions, env = process.env): Promise<ResolvedCenter | undefined> {
  const credentials = { username: env['DUBBO_METADATA_USERNAME'], password: env['DUBBO_METADATA_PASSWORD'] };
  if (options.config) {
    const { centerFromConfig } = await import('./config.js');
    const center = await centerFromConfig(options, env);
    const { username = credentials.username || undefined, password = credentials.password || undefined } =
      center.address;
    const address: Address = { ...center.address, username, password };
    return { ...center, address };
  }
  if (options.set ?? options.configId) throw new InputError('--set and --config-id work only with --config');

  const text = options.address ?? (env['DUBBO_METADATA_ADDRESS'] || undefined);
  const reason = options.address === undefined ? 'set by DUBBO_METADATA_ADDRESS' : 'set by --address';
  return text === undefined ? undefined : { address: parseAddress(text, credentials), reason };
}

export async function requireCenter(options: CenterOptions): Promise<ResolvedCenter> {
  const center = await findCenter(options);
  if (center) return center;
  throw new InputError('no center is named; give --address URL or --config FILE, or set DUBBO_METADATA_ADDRESS');
}

/** The center for a command to work on. Unless `--address` names it, standard error says which it is and why. */
export async function resolveCenter(options: CenterOptions): Promise<ResolvedCenter> {
  const center = await requireCenter(options);
  if (options.address === undefined) announce(center);
  return center;
}

export function announce({ address, reason, notes = [] }: ResolvedCenter): void {
  note(`Using ${displayAddress(address)}: ${reason}`);
  for (const text of notes) note(`note: ${text}`);
}
