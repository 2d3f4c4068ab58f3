import type { CallGraph } from '../../tasks/call-graph.js';
import { note, noteWarnings, print } from '../shell/output.js';
import { type Arrow, escapeLabel, flowchart, STYLES } from './mermaid.js';

/** Mermaid's default `maxEdges` and `maxTextSize`. A diagram cannot raise them; only the page that shows it can. */
const MAX_ARROWS = 500;
const MAX_CHARACTERS = 50_000;

/** Arrows follow a call: from a consumer to an interface, and on to its providers. */
export function printCallGraph({ relations, withoutProvider, warnings }: CallGraph): void {
  noteWarnings(warnings);
  if (relations.length === 0) {
    note('No records found.');
    return;
  }

  const unserved = new Set(withoutProvider);
  const arrows = relations.map(({ application, role, interfaceName }): Arrow => {
    const app = `(["${escapeLabel(application)}"])`;
    const name = escapeLabel(interfaceName);
    const service = unserved.has(interfaceName) ? `[["${name}<br>no provider on record"]]:::error` : `[["${name}"]]`;
    return role === 'consumes' ? [app, '-->', service] : [service, '-->', app];
  });
  const picture = flowchart(arrows, { error: STYLES.error });
  print(picture);

  const characters = `${picture}\n`.length;
  if (arrows.length > MAX_ARROWS || characters > MAX_CHARACTERS) {
    noteWarnings([
      `the picture has ${arrows.length} arrows and ${characters} characters, and by default Mermaid draws at most ${MAX_ARROWS} and ${MAX_CHARACTERS}; narrow it with --application or --interface`,
    ]);
  }
}
