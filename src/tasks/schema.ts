import { join } from 'node:path';
import { GROUP, VERSION } from '../api/group.js';
import { jsonSchemaOf, jsonSchemaOfAll } from '../api/json-schemas.js';
import { KIND_NAMES } from '../api/kinds.js';
import { writeManifestFile } from '../manifests/write.js';
import type { JsonObject } from '../support/json.js';

export interface SchemaOptions {
  /** Also writes files there: one for each kind, as kubeconform looks for them, and one for all kinds. */
  readonly outputDir?: string | undefined;
}

export interface SchemaReport {
  /** For a manifest of any kind. */
  readonly schema: JsonObject;
  readonly files: readonly string[];
}

/** JSON Schemas of the manifests, for editors and for kubeconform. */
export function schema({ outputDir }: SchemaOptions = {}): SchemaReport {
  const ofAll = jsonSchemaOfAll();
  if (outputDir === undefined) return { schema: ofAll, files: [] };
  const ofKinds = KIND_NAMES.map((kind) => [`${kind.toLowerCase()}_${VERSION}`, jsonSchemaOf(kind)] as const);
  const files = [...ofKinds, [GROUP, ofAll] as const].map(([name, content]) => {
    const path = join(outputDir, `${name}.json`);
    writeManifestFile({ path, text: `${JSON.stringify(content, undefined, 2)}\n` }, true);
    return path;
  });
  return { schema: ofAll, files };
}
