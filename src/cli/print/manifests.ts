import { formatManifest } from '../../manifests/format.js';
import type { CommentedManifest } from '../../manifests/write.js';
import { print, printJson } from '../shell/output.js';

/** As YAML documents, or as one JSON List. */
export function printManifests(manifests: readonly CommentedManifest[], format: 'yaml' | 'json'): void {
  if (format === 'json')
    printJson({ apiVersion: 'v1', kind: 'List', items: manifests.map(({ manifest }) => manifest) });
  else for (const { manifest, warnings } of manifests) print(formatManifest(manifest, warnings).slice(0, -1));
}
