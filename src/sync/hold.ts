import type { RecordId } from '../dubbo/identity.js';

/** Why a revision or a mapping name cannot be removed yet. */
export interface Hold {
  /** The revision, or the name. */
  readonly subject: string;
  readonly reason: 'InUse' | 'RecentlyInUse' | 'RegistryUnreachable' | 'WatchBroken';
  /** `host:port` of the live instances that need it. */
  readonly instances: readonly string[];
  readonly message: string;
}

/** What is known of the use of a revision or a name. The message is the evidence. */
export type UsageAnswer =
  ({ readonly usage: 'inUse' | 'unknown' } & Hold) | ({ readonly usage: 'unused' } & Pick<Hold, 'subject' | 'message'>);

export function isHold(answer: UsageAnswer): answer is UsageAnswer & Hold {
  return answer.usage !== 'unused';
}

/** Judges each of these revisions or mapping names, given what their key holds. Never rejects. */
export type RemovalGuard = (
  record: RecordId,
  subjects: readonly string[],
  stored?: string,
) => Promise<readonly UsageAnswer[]>;
