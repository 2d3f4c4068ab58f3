import type { StoreWarning } from '../contract.js';

export interface Memory {
  readonly freeBytes: number;
  readonly policy: string;
  /** It has evicted keys, under a policy that does not spare those without an expiry, as our records are. */
  readonly evictsRecords: boolean;
}

export const MAKE_ROOM = 'raise its maxmemory, or set its maxmemory-policy to volatile-lru or noeviction';

/** Reads the reply to INFO. */
export function parseMemory(info: string): Memory {
  const field = (name: string): string => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1] ?? '';
  const [limit, policy] = [Number(field('maxmemory')), field('maxmemory_policy')];
  return {
    freeBytes: limit - Number(field('used_memory')) + Number(field('mem_not_counted_for_evict')),
    policy,
    evictsRecords: limit > 0 && policy.startsWith('allkeys') && Number(field('evicted_keys')) > 0,
  };
}

export function evictionWarning({ policy }: Memory): StoreWarning {
  return {
    reason: 'KeysEvicted',
    message: `Redis has run out of memory and evicted keys, and under ${policy} Dubbo's records may be among them`,
    fix: MAKE_ROOM,
  };
}
