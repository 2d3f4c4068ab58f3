import { customResourceDefinitions, formatCrd } from '../src/api/crds.js';

const HEADER = '# Generated from src/api by `npm run generate`.\n';

/** Each generated file by path. A test fails when one differs from what is committed. */
export function generatedFiles() {
  const files = new Map<string, string>();
  for (const crd of customResourceDefinitions()) {
    files.set(`crds/${crd.metadata.name.split('.')[0]}.yaml`, HEADER + formatCrd(crd));
  }
  return files;
}
