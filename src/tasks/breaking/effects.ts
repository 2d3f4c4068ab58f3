import type { RuleId, Serialization } from './rules.js';

export type Outcome =
  | 'works'
  /** The call works, but the provider finds a field without a value. */
  | 'unset'
  /** The caller gets an exception. */
  | 'fails'
  /** Data is lost or changed, and nobody gets an error. */
  | 'silent'
  /** One of the two above; which one depends on more than the types say. */
  | 'fails-or-silent';

export interface Effect {
  readonly outcome: Outcome;
  readonly detail?: string;
}

/** What a change does to a call in one direction. */
export type Impact = Readonly<Record<Serialization, Effect>>;

/** One difference between the two sides, judged for one direction. */
export interface Change {
  readonly rule: RuleId;
  /** The method, class, field or constant, with its package. */
  readonly element: string;
  /** What changed, as a sentence. */
  readonly description: string;
  /** A change may harm in several ways, depending on the value that is sent. */
  readonly impacts: readonly Impact[];
}

export const WORKS: Effect = { outcome: 'works' };

export function fails(detail: string): Effect {
  return { outcome: 'fails', detail };
}

export function silent(detail: string): Effect {
  return { outcome: 'silent', detail };
}

export function impact(hessian2: Effect, fastjson2 = hessian2): Impact {
  return { hessian2, fastjson2 };
}
