import { type ScalarTag, stringify } from 'yaml';
import { escapeCharacter } from '../support/text.js';
import { plainScalar } from './scalars.js';

/** Characters that kubectl's parser refuses or takes for line breaks, unless they are escaped. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/** Quotes the text that kubectl would misread, beyond what YAML 1.1 itself asks for. */
const quotedText: ScalarTag = {
  tag: 'tag:yaml.org,2002:str',
  default: true,
  identify: (value) =>
    typeof value === 'string' &&
    (plainScalar(value) !== value || /^(<<|=)$/.test(value) || value.search(UNPRINTABLE) >= 0),
  resolve: (text) => text,
  stringify: ({ value }) => JSON.stringify(value).replace(UNPRINTABLE, escapeCharacter),
};

/** One YAML document, opening with `---` and ending with a newline, so that documents can simply be joined. */
export function formatManifest(manifest: object, comments: readonly string[] = []): string {
  const body = stringify(manifest, {
    version: '1.1',
    // With its merge tag, the schema would leave the text `<<` unquoted.
    customTags: (tags) => [quotedText, ...tags.filter((tag) => typeof tag === 'string' || !tag.tag.endsWith(':merge'))],
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });
  return `---\n${comments.map(formatComment).join('')}${body}`;
}

export function formatComment(comment: string): string {
  return `# ${comment.replace(UNPRINTABLE, escapeCharacter)}\n`;
}
