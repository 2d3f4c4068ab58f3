import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { generatedFiles } from '../../scripts/generated-files.js';
import { customResourceDefinitions } from '../../src/api/crds.js';

function* nodesOf(schema, path: string) {
  yield { schema, path };
  for (const [name, field] of Object.entries(schema.properties ?? {})) yield* nodesOf(field, `${path}.${name}`);
  if (schema.items) yield* nodesOf(schema.items, `${path}[]`);
}

it.each([...generatedFiles()])('%s is up to date (`npm run generate` rewrites it)', (path, content) => {
  expect(readFileSync(path, 'utf8')).toBe(content);
});

describe.each(customResourceDefinitions())('the CRD $metadata.name', (crd) => {
  const { spec, status } = crd.spec.versions![0].schema.openAPIV3Schema.properties;
  const nodes = [...nodesOf(spec, 'spec'), ...nodesOf(status, 'status')];
  const pathsWhere = (test: (schema, path: string) => unknown) =>
    nodes.filter(({ schema, path }) => test(schema, path)).map(({ path }) => path);

  it('describes every field', () => {
    expect(pathsWhere((schema, path) => !path.endsWith('[]') && !schema.description)).toEqual([]);
  });

  it('bounds every string, list and map', () => {
    expect(pathsWhere((schema) => schema.type === 'string' && !schema.maxLength && !schema.enum)).toEqual([]);
    expect(
      pathsWhere((schema) => schema.type === 'array' && !(schema.maxItems && schema['x-kubernetes-list-type'])),
    ).toEqual([]);
    expect(pathsWhere((schema) => schema.additionalProperties && !schema.maxProperties)).toEqual([]);
  });

  it('has no default inside a list, which would keep Argo CD out of sync', () => {
    expect(pathsWhere((schema, path) => path.includes('[]') && 'default' in schema)).toEqual([]);
  });

  // The API server adds a default to every stored resource. Release 0.1.0 refuses a field that it does not know, so a
  // new default would stall every resource during an upgrade or after a rollback.
  it('has no default in its spec but those of release 0.1.0', () => {
    const policy = ['deletionPolicy', 'driftPolicy', 'suspend'];
    const released = {
      MetadataCenter: ['default', 'retryTimes', 'retryPeriod', 'cycleReport', 'cyclePeriod'],
      ServiceDefinition: ['side', ...policy],
      AppMetadata: ['registerMappings', 'revisionHistoryLimit', ...policy],
      ServiceNameMapping: ['exclusive', ...policy],
    };
    const defaulted = pathsWhere((schema, path) => path.startsWith('spec.') && 'default' in schema);
    expect(defaulted).toEqual(released[crd.spec.names.kind].map((field) => `spec.${field}`));
  });

  it("fits client-side apply's annotation", () => {
    expect(JSON.stringify(crd).length).toBeLessThan(262_144);
  });
});
