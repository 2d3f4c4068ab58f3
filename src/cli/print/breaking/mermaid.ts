import { describeService } from '../../../tasks/breaking/finding.js';
import type { SharedFinding } from './wording.js';

/** More would be unreadable. The gravest findings come first, so they are the ones that are drawn. */
const MAX_ARROWS = 60;
const MAX_LABEL = 80;

const STYLES = {
  error: 'fill:#ffebe9,stroke:#cf222e,color:#1f2328',
  warning: 'fill:#fff8c5,stroke:#9a6700,color:#1f2328',
  alive: 'fill:#dafbe1,stroke:#1a7f37,color:#1f2328',
  unknown: 'stroke-dasharray:4',
};

/** Consumers, the services that they call, and what changed in those. */
export function asMermaid(findings: readonly SharedFinding[]): string {
  const arrows = new Map<string, readonly [from: string, arrow: string, to: string]>();
  const connect = (from: string, arrow: string, to: string): unknown => arrows.set(from + to, [from, arrow, to]);
  for (const { rule, level, element, reaches } of findings) {
    const change = `["${label(shorten(element))}<br>${rule}"]:::${level}`;
    for (const reach of reaches) {
      const service = `[["${label(describeService(reach))}"]]`;
      connect(service, '-->', change);
      if (reach.consumers === 'unknown') connect('(["unknown callers"]):::unknown', '-.->', service);
      for (const { application, alive } of reach.consumers === 'unknown' ? [] : reach.consumers)
        connect(
          alive ? `(["${label(application)}<br>alive"]):::alive` : `(["${label(application)}"])`,
          alive ? '==>' : '-.->',
          service,
        );
    }
  }

  const drawn = [...arrows.values()].slice(0, MAX_ARROWS);
  const nodes = [...new Set(drawn.flatMap(([from, , to]) => [from, to]))];
  return [
    'flowchart LR',
    ...nodes.map((node, index) => `n${index}${node}`),
    ...drawn.map(([from, arrow, to]) => `n${nodes.indexOf(from)} ${arrow} n${nodes.indexOf(to)}`),
    ...(arrows.size > drawn.length ? [`more["and ${arrows.size - drawn.length} more arrows"]:::unknown`] : []),
    ...Object.entries(STYLES).map(([name, style]) => `classDef ${name} ${style}`),
  ].join('\n  ');
}

/** Without packages: `Orders.place(Order)`. */
function shorten(element: string): string {
  return element.replace(/\b(?:[a-z]\w*\.)+(?=[A-Z])/g, '');
}

function label(text: string): string {
  const short = text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL)}…` : text;
  return short.replace(/[^\p{L}\p{N} .,:/()…-]/gu, (character) => `#${character.codePointAt(0) ?? 0};`);
}
