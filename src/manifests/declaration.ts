import { appMetadataSpec } from '../api/app-metadata.js';
import type { RecordKind } from '../api/kinds.js';
import { parseSpec } from '../api/parse.js';
import type { Policy } from '../api/policy.js';
import { serviceDefinitionSpec } from '../api/service-definition.js';
import { serviceNameMappingSpec } from '../api/service-name-mapping.js';
import { appRecord, type DesiredRecord, definitionRecord, mappingRecord } from '../sync/record.js';

/** What a resource of any record kind asks for. From here on the three kinds are handled alike. */
export interface Declaration {
  readonly record: DesiredRecord;
  /** Those of `registerMappings`. They wait for `record`: a consumer that finds a mapping reads the metadata at once. */
  readonly mappings: readonly DesiredRecord[];
  /** The interfaces that app metadata exports. */
  readonly exports: readonly string[];
  readonly exclusive: boolean;
  readonly revisionHistoryLimit: number;
  readonly policy: Policy;
}

const NONE: readonly never[] = [];

/** Throws an `InputError` that names the cause and the fix when the spec is wrong. Pure. */
export function declare(kind: RecordKind, spec: unknown): Declaration {
  switch (kind) {
    case 'ServiceDefinition': {
      const definition = parseSpec(serviceDefinitionSpec, spec);
      const record = definitionRecord(definition);
      return declaration(definition.parameterPolicy === 'Merge' ? { merge: true, ...record } : record, definition);
    }
    case 'AppMetadata': {
      const app = parseSpec(appMetadataSpec, spec);
      const exports = [...new Set(app.services.map((service) => service.name))];
      const mappings = app.registerMappings ? exports.map((name) => mappingRecord(name, [app.application])) : [];
      return {
        ...declaration(appRecord(app), app),
        mappings,
        exports,
        revisionHistoryLimit: app.revisionHistoryLimit,
      };
    }
    case 'ServiceNameMapping': {
      const mapping = parseSpec(serviceNameMappingSpec, spec);
      const record = mappingRecord(mapping.interfaceName, mapping.applicationNames);
      return { ...declaration(record, mapping), exclusive: mapping.exclusive };
    }
  }
}

function declaration(record: DesiredRecord, { centers, deletionPolicy, driftPolicy, suspend }: Policy): Declaration {
  const policy = { centers, deletionPolicy, driftPolicy, suspend };
  return { record, mappings: NONE, exports: NONE, exclusive: false, revisionHistoryLimit: 0, policy };
}
