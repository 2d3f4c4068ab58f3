export type Labels = Readonly<Record<string, string>>;

const KEY = String.raw`[\w./-]+`;
const EXISTS = new RegExp(String.raw`^(!?)\s*(${KEY})$`);
const COMPARES = new RegExp(String.raw`^(${KEY})\s*(==?|!=|<|>)\s*([\w.-]*)$`);
const IS_AMONG = new RegExp(String.raw`^(${KEY})\s+(in|notin)\s*\(([\w.\s,-]*)\)$`);

/** Reads a label selector as the API server does. Undefined when it is malformed; an empty one selects everything. */
export function parseSelector(text: string): ((labels: Labels) => boolean) | undefined {
  // Commas within brackets separate values.
  const terms = text.trim() ? text.split(/,(?![^()]*\))/) : [];
  const requirements = terms.flatMap((term) => parseRequirement(term.trim()) ?? []);
  if (requirements.length < terms.length) return undefined;
  return (labels) =>
    requirements.every(({ key, accepts }) => accepts(Object.hasOwn(labels, key) ? labels[key] : undefined));
}

interface Requirement {
  readonly key: string;
  readonly accepts: (value: string | undefined) => boolean;
}

function parseRequirement(term: string): Requirement | undefined {
  const [, not, bareKey] = EXISTS.exec(term) ?? [];
  if (bareKey) return { key: bareKey, accepts: (value) => (value === undefined) === Boolean(not) };

  const [, key, operator, operand = ''] = COMPARES.exec(term) ?? IS_AMONG.exec(term) ?? [];
  if (!key) return undefined;
  if (operator === '<' || operator === '>') {
    const order = (value = ''): number => (/^\d+$/.test(value) ? Math.sign(Number(value) - Number(operand)) : 0);
    return /^\d+$/.test(operand)
      ? { key, accepts: (value) => order(value) === (operator === '<' ? -1 : 1) }
      : undefined;
  }
  const values: readonly unknown[] = operand.split(',').map((value) => value.trim());
  return { key, accepts: (value) => values.includes(value) !== (operator === '!=' || operator === 'notin') };
}
