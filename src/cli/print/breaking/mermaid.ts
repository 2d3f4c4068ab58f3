import { describeService } from '../../../tasks/breaking/finding.js';
import { type Arrow, escapeLabel, flowchart, STYLES } from '../mermaid.js';
import type { SharedFinding } from './wording.js';

/** More would be unreadable. The gravest findings come first, so they are the ones that are drawn. */
const MAX_ARROWS = 60;
const MAX_LABEL = 80;

/** Consumers, the services that they call, and what changed in those. */
export function asMermaid(findings: readonly SharedFinding[]): string {
  const arrows = new Map<string, Arrow>();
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
  const more = arrows.size - drawn.length;
  return flowchart(drawn, STYLES, more > 0 ? [`["and ${more} more arrows"]:::unknown`] : []);
}

/** Without packages: `Orders.place(Order)`. */
function shorten(element: string): string {
  return element.replace(/\b(?:[a-z]\w*\.)+(?=[A-Z])/g, '');
}

function label(text: string): string {
  return escapeLabel(text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL)}…` : text);
}
