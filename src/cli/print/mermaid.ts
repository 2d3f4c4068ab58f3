import { escapeCharacter } from '../../support/text.js';

/** A node is written as its shape, label and class, such as `(["shop"]):::alive`. Nodes that are written alike are one. */
export type Arrow = readonly [from: string, line: string, to: string];

export const STYLES = {
  error: 'fill:#ffebe9,stroke:#cf222e,color:#1f2328',
  warning: 'fill:#fff8c5,stroke:#9a6700,color:#1f2328',
  alive: 'fill:#dafbe1,stroke:#1a7f37,color:#1f2328',
  unknown: 'stroke-dasharray:4',
};

export function flowchart(
  arrows: readonly Arrow[],
  styles: Partial<typeof STYLES>,
  loose: readonly string[] = [],
): string {
  const nodes = [...new Set([...arrows.flatMap(([from, , to]) => [from, to]), ...loose])];
  const ids = new Map(nodes.map((node, index) => [node, `n${index}`]));
  return [
    'flowchart LR',
    ...[...ids].map(([node, id]) => id + node),
    ...arrows.map(([from, line, to]) => [ids.get(from), line, ids.get(to)].join(' ')),
    ...Object.entries(styles).map(([name, style]) => `classDef ${name} ${style}`),
  ].join('\n  ');
}

/** Even inside quotes, Mermaid reads `fa:fa-car` as an icon, `style…:` as a style, and `direction TB` as a statement. */
const NOT_PLAIN = /[^\p{L}\p{N} .,/()…-]|(?<=direction) /gu;

/** Text for a quoted label. Control characters are spelled out, as on the terminal. */
export function escapeLabel(text: string): string {
  return text
    .replace(/\p{Cc}/gu, escapeCharacter)
    .replace(NOT_PLAIN, (character) => `#${character.codePointAt(0) ?? 0};`);
}
