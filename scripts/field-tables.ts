import { readFileSync } from 'node:fs';
import { customResourceDefinitions } from '../src/api/crds.js';

const TABLE = /(<!-- generated: (\w+)\.(spec|status) -->\n)(?:\|.*\n)*/g;

const schemas = Object.fromEntries(
  customResourceDefinitions().map(({ spec }) => [
    spec.names!['kind'],
    spec.versions![0].schema.openAPIV3Schema.properties,
  ]),
);

/** A page of the docs, with the table after each `<!-- generated: Kind.spec -->` made anew from the schema. */
export function withFieldTables(path: string) {
  return readFileSync(path, 'utf8').replace(TABLE, (_, marker, kind, part) => {
    const rows = ['| Field | Type | Meaning |', '|---|---|---|', ...rowsOf(schemas[kind][part], '')];
    return `${marker}${rows.join('\n')}\n`;
  });
}

function* rowsOf({ properties = {}, required = [] as string[] }, prefix: string) {
  for (const [name, field] of Object.entries<ReturnType<typeof JSON.parse>>(properties)) {
    const notes = [
      typeOf(field),
      required.includes(name) && 'required',
      'default' in field && `default \`${field.default}\``,
    ];
    yield `| \`${prefix}${name}\` | ${notes.filter(Boolean).join(', ')} | ${field.description} |`;
    // The ledger's own fields are the operator's business.
    if (name !== 'ledger') yield* rowsOf(field.items ?? field, `${prefix}${name}${field.items ? '[]' : ''}.`);
  }
}

function typeOf({ type, enum: choices, maxItems, maxLength, maxProperties, minimum, maximum }) {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(' or ');
  if (maxItems) return `list (≤ ${maxItems})`;
  if (maxProperties) return `map (≤ ${maxProperties})`;
  if (maximum) return `${minimum} to ${maximum}`;
  return maxLength ? `string (≤ ${maxLength})` : type;
}
