import { type Address, parseAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import type { ProgressOptions } from '../../support/progress.js';

/** Where to find out which center is meant. With neither `address` nor `config`, the environment says. */
export interface CenterSource {
  readonly address?: string | undefined;
  /** An application's `.properties`, `.yml` or `.xml` files. */
  readonly config?: readonly string[] | undefined;
  /** With `config`: properties as `name=value`, as `java -D` takes them. */
  readonly set?: readonly string[] | undefined;
  /** With `config`: which center to use, where it declares several. */
  readonly configId?: string | undefined;
  readonly skipConfigCenter?: boolean | undefined;
}

/** An address in Dubbo's syntax, or what `resolveCenter` gives. */
export type Center = string | Omit<ConfiguredCenter, 'reason'>;

export interface CenterOptions extends ProgressOptions {
  readonly center: Center;
}

export interface RegistryOptions extends CenterOptions {
  /** Where instances register, or `N/A` for none. Default: the configuration's registries, else the center's own server. */
  readonly registry?: string | readonly string[] | undefined;
}

export function addressOf(center: Center): Address {
  return typeof center === 'string' ? parseAddress(center) : center.address;
}

/** A center of this kind with Dubbo's defaults, for a task that needs only its key layout. */
export function usualLayout(scheme: string): Center {
  return `${scheme}://localhost`;
}
