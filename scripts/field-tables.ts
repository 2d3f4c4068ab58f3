import { readFileSync } from 'node:fs';
import { customResourceDefinitions } from '../src/api/crds.js';
import { policyFields } from '../src/api/policy.js';

const TABLE = /(<!-- generated: (\w+)\.(spec|policy|status) -->\n)(?:\|.*\n)*/g;

/** The ledger is the operator's business, conditions are Kubernetes's own, and `registries` repeats `registry`. */
const NOT_EXPANDED = ['ledger', 'conditions', 'registries'];

const schemas = Object.fromEntries(
  customResourceDefinitions().map(({ spec }) => [
    spec.names!['kind'],
    spec.versions![0].schema.openAPIV3Schema.properties,
  ]),
);

/** A page of the docs, with the table after each `<!-- generated: Kind.spec -->` made anew from the schema. */
export function withFieldTables(path: string) {
  return readFileSync(path, 'utf8').replace(TABLE, (_, marker, kind, part) => {
    const rows = ['| Field | Type | Meaning |', '|---|---|---|', ...rowsOf(schemaOf(kind, part), '')];
    return `${marker}${rows.join('\n')}\n`;
  });
}

/** `policy` is the part of a spec that all record kinds share, so that the manual lists it once. */
function schemaOf(kind: string, part: string) {
  const { spec, status } = schemas[kind];
  if (part === 'status') return status;
  const fields = Object.entries(spec.properties).filter(([name]) => name in policyFields === (part === 'policy'));
  return { ...spec, properties: Object.fromEntries(fields) };
}

function* rowsOf({ properties = {}, required = [] as string[] }, prefix: string) {
  for (const [name, field] of Object.entries<ReturnType<typeof JSON.parse>>(properties)) {
    const notes = [
      typeOf(field),
      required.includes(name) && 'required',
      'default' in field && `default \`${field.default}\``,
    ];
    yield `| \`${prefix}${name}\` | ${notes.filter(Boolean).join(', ')} | ${field.description} |`;
    if (!NOT_EXPANDED.includes(name))
      yield* rowsOf(field.items ?? field, `${prefix}${name}${field.items ? '[]' : ''}.`);
  }
}

function typeOf({ type, enum: choices, maxItems, maxLength, maxProperties, minimum, maximum }) {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(' or ');
  if (maxItems) return `list (≤ ${maxItems})`;
  if (maxProperties) return `map (≤ ${maxProperties})`;
  if (maximum) return `${minimum} to ${maximum}`;
  return maxLength ? `string (≤ ${maxLength})` : type;
}
