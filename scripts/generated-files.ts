import { readdirSync } from 'node:fs';
import { customResourceDefinitions, formatCrd } from '../src/api/crds.js';
import { crdTemplate, readme, valuesSchema, valuesYaml } from './chart/files.js';
import { withFieldTables } from './field-tables.js';

const HEADER = '# Generated from src/api by `npm run generate`.\n';

/** Each generated file by path. A test fails when one differs from what is committed. */
export function generatedFiles() {
  const crds = customResourceDefinitions();
  const files = new Map([
    ['helm/values.yaml', valuesYaml()],
    ['helm/values.schema.json', valuesSchema()],
    ['helm/README.md', readme()],
    // Kustomize reads no file outside its own folder.
    ['deploy/crds/crds.yaml', HEADER + crds.map(formatCrd).join('---\n')],
  ]);
  for (const crd of crds) {
    const file = `${crd.metadata.name.split('.')[0]}.yaml`;
    files.set(`crds/${file}`, HEADER + formatCrd(crd));
    files.set(`helm/templates/crds/${file}`, crdTemplate(crd, HEADER));
  }
  for (const page of readdirSync('docs/kinds')) files.set(`docs/kinds/${page}`, withFieldTables(`docs/kinds/${page}`));
  return files;
}
