import { stringify } from 'yaml';
import { z } from 'zod';
import { type CustomResourceDefinition, formatCrd } from '../../src/api/crds.js';
import { chartValues } from './values.js';

interface Schema {
  description?: string;
  default?: unknown;
  properties?: Record<string, Schema>;
}

const SOURCE = 'Generated from scripts/chart/values.ts by `npm run generate`.';

// Draft 7 is the newest that Helm 3 reads.
const schema = z.toJSONSchema(chartValues, { target: 'draft-7', io: 'input', unrepresentable: 'any' }) as Schema;

export const valuesSchema = () => `${JSON.stringify({ $comment: SOURCE, ...schema }, undefined, 2)}\n`;

export function valuesYaml() {
  const blocks = Object.entries(schema.properties!).map(([name, field]) => linesOf(name, field).join('\n'));
  return `# ${SOURCE}\n\n${blocks.join('\n\n')}\n`;
}

export function readme() {
  const rows = Object.entries(schema.properties!).flatMap(([name, field]) =>
    isSection(field)
      ? Object.entries(field.properties!).map(([inner, leaf]) => rowOf(`${name}.${inner}`, leaf))
      : [rowOf(name, field)],
  );
  return [
    `<!-- ${SOURCE} -->`,
    '# The dubbo-metadata-operator chart',
    '',
    '[Install](../docs/install.md) shows how to use it. These are its values.',
    '',
    '| Value | Default | Meaning |',
    '|---|---|---|',
    ...rows,
    '',
  ].join('\n');
}

const CRD_METADATA = `
  labels:
    {{- include "operator.labels" . | nindent 4 }}
  {{- if .Values.crds.keep }}
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
  {{- end }}
spec:
`;

/** A template and not a file in the chart's crds/, which Helm never upgrades. */
export function crdTemplate(crd: CustomResourceDefinition, header: string) {
  const body = formatCrd(crd).replaceAll('{{', '{{ "{{" }}').replace('\nspec:\n', CRD_METADATA);
  return `{{- if .Values.crds.enabled }}\n${header}${body}{{- end }}\n`;
}

function isSection({ properties = {} }: Schema) {
  return Object.values(properties).some((field) => 'default' in field);
}

/** A value without a default is shown commented out. */
function linesOf(name: string, field: Schema): string[] {
  const comment = field.description?.match(/\S.{0,110}(?= |$)/g)?.map((line) => `# ${line}`) ?? [];
  if (isSection(field)) {
    const members = Object.entries(field.properties!).flatMap(([inner, leaf]) => linesOf(inner, leaf));
    return [...comment, `${name}:`, ...members.map((line) => `  ${line}`)];
  }
  if (!('default' in field)) return [...comment, `# ${name}:`];
  const entry = stringify({ [name]: field.default }, { version: '1.1' });
  return [...comment, ...entry.trimEnd().split('\n')];
}

function rowOf(name: string, field: Schema) {
  const preset = 'default' in field ? `\`${JSON.stringify(field.default)}\`` : '';
  return `| \`${name}\` | ${preset} | ${field.description} |`;
}
