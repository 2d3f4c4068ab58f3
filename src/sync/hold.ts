import type { RecordId } from '../dubbo/identity.js';

/** Why a revision or a mapping name cannot be removed yet. */
export interface Hold {
  /** The revision, or the name. */
  readonly subject: string;
  readonly reason: 'InUse' | 'RegistryUnreachable' | 'WatchBroken';
  /** `host:port` of the live instances that need it. */
  readonly instances: readonly string[];
  readonly message: string;
}

/** Says which of these revisions or mapping names are in use. Never rejects: what it cannot know, it holds. */
export type RemovalGuard = (record: RecordId, subjects: readonly string[]) => Promise<readonly Hold[]>;
