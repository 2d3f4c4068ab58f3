import { parseMapping } from '../dubbo/mapping.js';
import type { Claim } from './claim.js';
import type { UsageAnswer } from './hold.js';
import type { Plan } from './plan-types.js';

/** A record, or one name in a mapping, that a plan takes out of the store. */
export interface Removal {
  /** The one for whose sake it goes. */
  readonly claim: Claim;
  readonly name?: string;
  readonly evidence: string;
}

/** `answers` are the guard's, if it was asked. Pure. */
export function removalsIn(
  { action, results }: Plan,
  claims: readonly Claim[],
  stored: string | undefined,
  answers: readonly UsageAnswer[],
): Removal[] {
  if (action?.type === 'write' && claims[0]?.id.kind !== 'mapping') return [];
  const acting = claims.filter((_, index) => results[index]?.acts);
  const [first] = acting;
  if (!action || !first) return [];
  const evidenceOf = (answer: UsageAnswer | undefined): string => {
    if (answer) return answer.message;
    if (first.id.kind === 'definition') return 'no call depends on a definition';
    return acting.some(({ force }) => force) ? 'the removal is forced' : 'the center has no registry to ask';
  };
  if (first.id.kind !== 'mapping') return [{ claim: first, evidence: evidenceOf(answers[0]) }];

  const staying = new Set(parseMapping(action.type === 'write' ? action.value : ''));
  return parseMapping(stored).flatMap((name) => {
    if (staying.has(name)) return [];
    const claim =
      acting.find(({ mode, names }) => mode === 'release' && names?.includes(name)) ??
      acting.find(({ evicts }) => evicts);
    return claim ? [{ claim, name, evidence: evidenceOf(answers.find(({ subject }) => subject === name)) }] : [];
  });
}
