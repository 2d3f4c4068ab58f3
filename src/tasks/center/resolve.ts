import { type Address, parseAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import { InputError } from '../../support/errors.js';
import type { CenterSource } from './options.js';

/** The center that the source or the environment names, if any. */
export async function findCenter(source: CenterSource, env = process.env): Promise<ConfiguredCenter | undefined> {
  const credentials = { username: env['DUBBO_METADATA_USERNAME'], password: env['DUBBO_METADATA_PASSWORD'] };
  if (source.config) {
    const { centerFromConfig } = await import('./config.js');
    const center = await centerFromConfig(source, env);
    const { username = credentials.username || undefined, password = credentials.password || undefined } =
      center.address;
    const address: Address = { ...center.address, username, password };
    return { ...center, address };
  }
  if (source.set ?? source.configId) throw new InputError('--set and --config-id work only with --config');

  const text = source.address ?? (env['DUBBO_METADATA_ADDRESS'] || undefined);
  const reason = source.address === undefined ? 'set by DUBBO_METADATA_ADDRESS' : 'set by --address';
  return text === undefined ? undefined : { address: parseAddress(text, credentials), reason };
}

/** Throws an `InputError` when nothing names a center. Reads the config center that a configuration names. */
export async function resolveCenter(source: CenterSource, env = process.env): Promise<ConfiguredCenter> {
  const center = await findCenter(source, env);
  if (center) return center;
  throw new InputError('no center is named; give --address URL or --config FILE, or set DUBBO_METADATA_ADDRESS');
}
