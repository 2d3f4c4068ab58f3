import { type Address, parseAddress } from '../../dubbo/address.js';
import type { CenterOptions } from '../center/options.js';
import { announce, findCenter } from '../center/resolve.js';
import type { OutputOptions } from '../shell/options.js';
import type { FileOptions } from './options.js';

export interface OfflineOptions extends FileOptions, CenterOptions, OutputOptions {
  readonly store?: string | undefined;
}

/** The address whose key layout is asked for, if any. Nothing is connected to, not even a config center. */
export async function chosenLayout(options: OfflineOptions): Promise<Address | undefined> {
  if (options.store !== undefined) return usualLayout(options.store);
  const center = await findCenter({ ...options, skipConfigCenter: true });
  if (center && options.address === undefined) announce(center);
  return center?.address;
}

export function usualLayout(scheme: string): Address {
  return parseAddress(`${scheme}://localhost`);
}
