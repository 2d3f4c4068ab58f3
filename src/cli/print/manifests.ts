import { formatManifest } from '../../manifests/format.js';
import type { CommentedManifest } from '../../manifests/write.js';
import { printAll } from '../shell/output.js';

/** As YAML documents, or as one JSON List. */
export function printManifests(manifests: Iterable<CommentedManifest>, format: 'yaml' | 'json'): Promise<void> {
  return printAll(format === 'json' ? asJsonList(manifests) : asYaml(manifests));
}

function* asYaml(manifests: Iterable<CommentedManifest>): Generator<string> {
  for (const { manifest, warnings } of manifests) yield formatManifest(manifest, warnings);
}

/** The text that `printJson` gives the whole List, an item at a time. */
function* asJsonList(manifests: Iterable<CommentedManifest>): Generator<string> {
  let isEmpty = true;
  yield '{\n  "apiVersion": "v1",\n  "kind": "List",\n  "items": [';
  for (const { manifest } of manifests) {
    const indented = JSON.stringify([[manifest]], undefined, 2).slice('[\n  ['.length, -'\n  ]\n]'.length);
    yield isEmpty ? indented : `,${indented}`;
    isEmpty = false;
  }
  yield isEmpty ? ']\n}\n' : '\n  ]\n}\n';
}
