import type { StoreWarning } from '../../stores/contract.js';
import type { DesiredRecord } from '../../sync/record.js';

/** Gravest first: calls fail, calls may come to fail, clutter. */
export const SEVERITIES = ['error', 'warning', 'info'] as const;

export type Severity = (typeof SEVERITIES)[number];

/** Each is explained in docs/no-provider.md. */
export type Code =
  | 'MissingRevision'
  | 'MissingName'
  | 'UnusableService'
  | 'Damaged'
  | 'Expiring'
  | 'OlderLayout'
  | 'OtherGroup'
  | 'UntidyMapping'
  | 'EmptyRegistry'
  | 'DeadName'
  | 'IdleName'
  | 'UnusedRevisions'
  | 'PerProcessRevisions';

/** Something wrong, and what to do about it. */
export interface Fault {
  readonly keys: readonly string[];
  readonly message: string;
  readonly mend: string;
  /** What is missing, where it is worth looking for in other groups. */
  readonly wanted?: DesiredRecord | undefined;
}

export interface Finding extends Fault {
  readonly severity: Severity;
  /** Or the reason of a store's own warning. */
  readonly code: Code | (string & {});
  readonly application?: string;
  /** Of the records at `keys` together. */
  readonly bytes?: number;
}

export function findingOf({ reason, message, fix }: StoreWarning): Finding {
  return { severity: 'warning', code: reason, keys: [], message, mend: fix };
}

/** `wanted` is only a means to explain a fault. */
export function withoutWanted<Item extends Partial<Fault>>(fault: Item): Omit<Item, 'wanted'> {
  const shown = { ...fault };
  Reflect.deleteProperty(shown, 'wanted');
  return shown;
}

export function unreadableRegistry(cause: string): string {
  return `the registry cannot be read, so nothing is checked against live instances: ${cause}`;
}
