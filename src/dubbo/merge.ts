import { asList, asObject, type JsonObject, parseJson } from '../support/json.js';
import { isRecord } from './equality.js';
import type { RecordId } from './identity.js';

/**
 * What `parameterPolicy: Merge` wants a key to hold: the declared definition, with all that is the running
 * application's own to say taken from the stored one. That is each parameter that is not declared, `codeSource`, and
 * the way in which its JDK prints a declared annotation.
 */
export function mergeDefinition(id: RecordId, declared: string, stored: string | undefined): string {
  if (id.kind !== 'definition' || stored === undefined || stored === declared || !isRecord(id, stored)) return declared;
  const [ours, theirs] = [asObject(parseJson(declared)), asObject(parseJson(stored))];
  if (id.side === 'consumer') return JSON.stringify(mergeParameters(ours, theirs));

  const storedAnnotations = [theirs, ...asList(theirs['methods'])].flatMap((owner) =>
    asList(asObject(owner)['annotations']),
  );
  const spellings = new Map(storedAnnotations.map((text) => [meaningOf(text), text]));
  const respelt = (owner: JsonObject): JsonObject =>
    owner['annotations'] === undefined
      ? owner
      : {
          ...owner,
          annotations: asList(owner['annotations']).map((text) =>
            storedAnnotations.includes(text) ? text : (spellings.get(meaningOf(text)) ?? text),
          ),
        };
  return JSON.stringify({
    ...respelt(ours),
    parameters: mergeParameters(asObject(ours['parameters']), asObject(theirs['parameters'])),
    codeSource: theirs['codeSource'] ?? ours['codeSource'],
    methods: asList(ours['methods']).map((method) => respelt(asObject(method))),
  });
}

/** dubbo-go writes its tag under a revision that does not depend on it, so a tag that is not declared is no drift. */
export function keepStoredTag(declared: string, stored: string | undefined): string {
  if (!stored?.includes('"tag"')) return declared;
  const [ours, { tag }] = [asObject(parseJson(declared)), asObject(parseJson(stored))];
  return typeof tag !== 'string' || 'tag' in ours ? declared : JSON.stringify({ ...ours, tag });
}

/** The key says whether there is a version or a group, so a stored one is never kept. */
function mergeParameters(declared: JsonObject, stored: JsonObject): JsonObject {
  return { ...stored, version: undefined, group: undefined, ...declared };
}

const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)+'|, |[(){}]|[^"'(){},]+/gs;

/**
 * The same text for every way in which JDK 17 and later print one annotation: members come in any order, a nested
 * class has a dot or a dollar sign, and a quote may be escaped.
 */
function meaningOf(annotation: unknown): unknown {
  if (typeof annotation !== 'string') return annotation;
  // The finished items of each open bracket, and the item that is being read.
  const open: { items: string[]; text: string }[] = [];
  let level = { items: [] as string[], text: '' };
  for (const [token] of annotation.matchAll(TOKEN)) {
    const outer = token === ')' || token === '}' ? open.pop() : undefined;
    if (outer) {
      const items = [...level.items, level.text];
      level = { items: outer.items, text: `${outer.text}${(token === ')' ? items.sort() : items).join(', ')}${token}` };
    } else if (token === '(' || token === '{') {
      open.push({ items: level.items, text: level.text + token });
      level = { items: [], text: '' };
    } else if (token === ', ') {
      level.items.push(level.text);
      level.text = '';
    } else level.text += /^["']/.test(token) ? token.replace(/\\(["'])/g, '$1') : token.replaceAll('$', '.');
  }
  return open.length === 0 && level.items.length === 0 ? level.text : annotation;
}
