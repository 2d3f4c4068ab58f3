import type { AccessRule } from '../../api/metadata-center.js';
import type { Policy } from '../../api/policy.js';
import type { Store } from '../../stores/contract.js';
import type { CenterSync } from '../../sync/center-sync.js';
import type { Readiness } from '../conditions.js';

/** What a resource needs to sync to a center. */
export interface Connection {
  readonly store: Store;
  readonly sync: CenterSync;
  /** Tells one server, database or namespace from another. */
  readonly fingerprint: string;
  /** The fingerprint, and all else that decides where on the server a record lies. */
  readonly place: string;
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

/** The centers that a resource is meant for. */
export function centerNamesOf({ centers: named = [] }: Policy, centers: Centers): readonly string[] {
  return named.length > 0 ? named : [...centers.keys()].filter((name) => centers.get(name)?.isDefault);
}
