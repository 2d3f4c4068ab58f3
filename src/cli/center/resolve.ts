import { type Address, parseAddress } from '../../dubbo/address.js';
import { InputError } from '../../support/errors.js';
import type { CenterOptions } from './options.js';

export interface ResolvedCenter {
  readonly address: Address;
  /** Where the address came from, in words that are safe to show. */
  readonly reason: string;
  /** The registry, where Dubbo's configuration names one. */
  readonly registry?: Address | undefined;
  /** Dubbo's `retry-times`, `retry-period` and `cycle-report`, where its configuration sets them. */
  readonly retryTimes?: number | undefined;
  readonly retryPeriodMs?: number | undefined;
  readonly cycleReport?: boolean | undefined;
}

/** The center that the options or the environment name, if any. */
export function findCenter(options: CenterOptions, env = process.env): Promise<ResolvedCenter | undefined> {
  const credentials = { username: env['DUBBO_METADATA_USERNAME'], password: env['DUBBO_METADATA_PASSWORD'] };
  const text = options.address ?? (env['DUBBO_METADATA_ADDRESS'] || undefined);
  const reason = options.address === undefined ? 'DUBBO_METADATA_ADDRESS' : '--address';
  return Promise.resolve(text === undefined ? undefined : { address: parseAddress(text, credentials), reason });
}

export async function resolveCenter(options: CenterOptions): Promise<ResolvedCenter> {
  const center = await findCenter(options);
  if (center) return center;
  throw new InputError('no center is named; give --address URL or --config FILE, or set DUBBO_METADATA_ADDRESS');
}
