import type { AccessRule } from '../../api/metadata-center.js';
import type { Store } from '../../stores/contract.js';
import type { CenterSync } from '../../sync/center-sync.js';
import type { Readiness } from '../conditions.js';

/** What a resource needs to sync to a center. */
export interface Connection {
  readonly store: Store;
  readonly sync: CenterSync;
  /** Tells one server, database or namespace from another. */
  readonly fingerprint: string;
}

/** A MetadataCenter as resources see it: usable, whether or not it is up, or with a problem in its own set-up. */
export type Center = {
  readonly isDefault: boolean;
  readonly access: readonly AccessRule[] | undefined;
} & (
  | { readonly connection: Connection; readonly problem?: never }
  | { readonly connection?: never; readonly problem: Readiness }
);

export type Centers = ReadonlyMap<string, Center>;
