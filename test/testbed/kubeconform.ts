import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { goProgram } from './go-programs.js';

export const kubeconform = goProgram('kubeconform', 'github.com/yannh/kubeconform', '/cmd/kubeconform', {
  moduleFolder: fileURLToPath(new URL('kubeconform', import.meta.url)),
  stamp: 'main.version=testbed',
});

/** Has it check against the files that `schema --output-dir` wrote, and against nothing on the network. */
export const withSchemasIn = (folder: string) => [
  '-schema-location',
  join(folder, '{{.ResourceKind}}_{{.ResourceAPIVersion}}.json'),
];
