import type { AccessRule } from '../api/metadata-center.js';
import type { Store } from '../stores/contract.js';
import type { CenterSync } from '../sync/center-sync.js';
import type { Standing } from './conditions.js';

/** The means to sync to a center. */
export interface Link {
  readonly store: Store;
  readonly sync: CenterSync;
  /** Tells one server, database or namespace from another. */
  readonly fingerprint: string;
}

/** A MetadataCenter as resources see it: usable, whether or not it is up, or with a problem in its own set-up. */
export type Center = {
  readonly isDefault: boolean;
  readonly access: readonly AccessRule[] | undefined;
} & ({ readonly link: Link; readonly problem?: never } | { readonly link?: never; readonly problem: Standing });

export type Centers = ReadonlyMap<string, Center>;
