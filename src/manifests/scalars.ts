const WORDS = new Map<string, boolean | number | null>([
  ...spellings('y yes true on', true),
  ...spellings('n no false off', false),
  ...spellings('~ null', null),
  ['', null],
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, NaN] as const),
  ...['.inf', '.Inf', '.INF'].flatMap((word) => [
    [word, Infinity] as const,
    [`+${word}`, Infinity] as const,
    [`-${word}`, -Infinity] as const,
  ]),
]);

const LONGEST_WORD = 'false'.length;
const LAST_DIGIT = '9'.charCodeAt(0);

function spellings<Value>(words: string, value: Value): (readonly [string, Value])[] {
  const cases = (word: string): string[] => [word, word.toUpperCase(), word.charAt(0).toUpperCase() + word.slice(1)];
  return words.split(' ').flatMap((word) => cases(word).map((spelling) => [spelling, value] as const));
}

/**
 * What an unquoted scalar means to kubectl. Its parser follows neither YAML 1.1 nor 1.2: `on` is true, `010` and `0o10`
 * are 8, `1e3` and `1_000` are 1000, while dates and `1:30` stay text.
 */
export function plainScalar(text: string): string | number | boolean | null {
  // A longer text is neither a word nor, unless it starts like one, a number.
  if (text.length > LONGEST_WORD && text.charCodeAt(0) > LAST_DIGIT) return text;
  const word = WORDS.get(text);
  if (word !== undefined) return word;
  if (/^\.\d+(_\d+)*(e[-+]?\d+(_\d+)*)?$/i.test(text)) return float(text.replaceAll('_', '')) ?? text;
  if (!/^[-+\d]/.test(text)) return text;
  // The parser also takes a sign after `0b`.
  const digits = text.replaceAll('_', '').replace(/^0b([-+])/, '$10b');
  return integer(digits) ?? float(digits) ?? text;
}

function integer(text: string): number | undefined {
  const [, sign, digits] = /^([-+]?)(0x[\da-f]+|0o?[0-7]+|0b[01]+|0|[1-9]\d*)$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const magnitude = Number(digits.replace(/^0(?=\d)/, '0o'));
  if (magnitude > (sign ? 2 ** 63 : 2 ** 64)) return undefined;
  return sign === '-' ? 0 - magnitude : magnitude;
}

function float(text: string): number | undefined {
  const value = /^[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
