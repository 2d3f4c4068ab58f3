import { InputError } from '../../support/errors.js';
import { matchesGlob } from '../../support/glob.js';
import { suggest } from '../../support/suggest.js';
import type { Finding } from './finding.js';
import { RULES } from './rules.js';

export interface IgnoreRule {
  readonly text: string;
  readonly covers: (finding: Pick<Finding, 'rule' | 'element'>) => boolean;
}

/** Reads `RULE` or `RULE:ELEMENT`, with `*` for any characters in either. A method may be named without its parameters. */
export function parseIgnore(text: string): IgnoreRule {
  const [rule = '', ...rest] = text.split(':');
  const element = rest.length > 0 ? rest.join(':').replaceAll(' ', '') : '*';
  const known = Object.keys(RULES);
  if (!known.some((id) => matchesGlob(rule, id))) {
    const near = suggest(rule, known);
    throw new InputError(
      `there is no rule "${rule}" to ignore; ${near ? `did you mean "${near}"?` : '--list-rules lists them'}`,
    );
  }
  const spellings = (name: string): string[] => [name, name.replace(/\(.*/, '')];
  return {
    text,
    covers: (finding) =>
      matchesGlob(rule, finding.rule) && spellings(finding.element).some((name) => matchesGlob(element, name)),
  };
}
