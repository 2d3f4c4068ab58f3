import { type ScalarTag, stringify } from 'yaml';
import { isObject, type JsonObject } from '../support/json.js';
import { escapeCharacter } from '../support/text.js';
import { plainScalar } from './scalars.js';

/** Characters that kubectl's parser refuses or takes for line breaks, unless they are escaped. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu;
/** Java names, which no YAML reader takes for anything else. The short words that it would are left out by length. */
const SURELY_PLAIN = /^(?!e[-\d])[a-z][\w.$/<>,[\]-]{5,999}$/i;
const MAX_REMEMBERED = 10_000;

export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter);
}

/** Quotes the text that kubectl would misread, beyond what YAML 1.1 itself asks for. */
const quotedText: ScalarTag = {
  tag: 'tag:yaml.org,2002:str',
  default: true,
  identify: (value) =>
    typeof value === 'string' &&
    (plainScalar(value) !== value || /^(<<|=)$/.test(value) || value.search(UNPRINTABLE) >= 0),
  resolve: (text) => text,
  stringify: ({ value }) => escapeUnprintable(JSON.stringify(value)),
};

/** The text as the YAML library writes it, which is what `writeYaml` must equal. */
export function writeYamlCarefully(value: object): string {
  return stringify(value, {
    version: '1.1',
    // With its merge tag, the schema would leave the text `<<` unquoted.
    customTags: (tags) => [quotedText, ...tags.filter((tag) => typeof tag === 'string' || !tag.tag.endsWith(':merge'))],
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });
}

/** JSON data as block YAML. The library is slow on whole documents, so it is asked only how to spell each scalar. */
export function writeYaml(value: object): string {
  const text = blockOf(value, '');
  return text === undefined || text.includes(NEEDS_LINES) ? writeYamlCarefully(value) : `${text}\n`;
}

/** Stands for a scalar that the library does not write on one line. Users' text has this character escaped. */
const NEEDS_LINES = '\0';

/** Undefined for a scalar or an empty collection. The first line comes without its indentation. */
function blockOf(value: unknown, indent: string): string | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const deeper = `${indent}  `;
  let text: string | undefined;
  const add = (line: string): void => void (text = text === undefined ? line : `${text}\n${indent}${line}`);
  if (Array.isArray(value)) for (const item of value) add(`- ${blockOf(item, deeper) ?? inlineOf(item)}`);
  else {
    for (const key of Object.keys(value)) {
      const member = (value as JsonObject)[key];
      if (member === undefined) continue;
      const block = blockOf(member, deeper);
      add(block === undefined ? `${keyOf(key)}: ${inlineOf(member)}` : `${keyOf(key)}:\n${deeper}${block}`);
    }
  }
  return text;
}

function inlineOf(value: unknown): string {
  if (Array.isArray(value)) return '[]';
  if (isObject(value)) return '{}';
  if (typeof value === 'string') return textOf(value);
  return Number.isSafeInteger(value) && value !== 0
    ? String(value)
    : otherOf(Object.is(value, -0) ? '-0' : JSON.stringify(value ?? null));
}

const textOf = spelling((text) => writeYamlCarefully({ a: { b: text } }).slice('a:\n  b: '.length, -1));
const otherOf = spelling((json) => writeYamlCarefully([JSON.parse(json)]).slice('- '.length, -1));
const keyOf = spelling((key) => writeYamlCarefully({ a: { [key]: 0 } }).slice('a:\n  '.length, -': 0\n'.length));

function spelling(ask: (text: string) => string): (text: string) => string {
  const remembered = new Map<string, string>();
  return (text) => {
    if (SURELY_PLAIN.test(text)) return text;
    let spelt = remembered.get(text);
    if (spelt === undefined) {
      if (remembered.size >= MAX_REMEMBERED) remembered.clear();
      spelt = ask(text);
      if (spelt.includes('\n') || spelt.startsWith('? ')) spelt = NEEDS_LINES;
      remembered.set(text, spelt);
    }
    return spelt;
  };
}
