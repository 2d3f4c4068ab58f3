import { isDeepStrictEqual } from 'node:util';
import { type Definition, definitionId } from '../../dubbo/definition.js';
import { describeRecord } from '../../dubbo/identity.js';
import { manifestOf } from '../../manifests/from-record.js';
import type { CommentedManifest } from '../../manifests/write.js';
import { definitionOf } from '../../sources/definition/describe.js';
import type { Service } from '../../sources/service.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/group-by.js';
import { definitionRecord, mappingRecord } from '../../sync/record.js';

export type NamedService = Service & { readonly application: string };

export interface LeftOut {
  /** The definition, in words. */
  readonly what: string;
  readonly why: string;
}

/** A definition for each service, then a mapping for each interface that is served, each sort in order of names. */
export function manifestsOf(
  services: readonly NamedService[],
  namespace: string | undefined,
): { manifests: CommentedManifest[]; leftOut: LeftOut[] } {
  const definitions: CommentedManifest[] = [];
  const leftOut: LeftOut[] = [];
  const served: NamedService[] = [];
  for (const [what, declarations] of groupBy(services, (service) => describeRecord(definitionId(service)))) {
    try {
      // For a service that it serves through GenericService, Dubbo writes only the mapping.
      if (!declarations.every(({ side, isGeneric }) => side === 'provider' && isGeneric))
        definitions.push(definitionManifest(declarations, namespace));
      served.push(...declarations.filter(({ side }) => side === 'provider'));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      leftOut.push({ what, why: error.message });
    }
  }
  const mappings = [...groupBy(served, ({ interfaceName }) => interfaceName)].map(([interfaceName, providers]) =>
    mappingManifest(
      interfaceName,
      providers.map(({ application }) => application),
      namespace,
    ),
  );
  const byName = (a: CommentedManifest, b: CommentedManifest): number =>
    a.manifest.metadata.name < b.manifest.metadata.name ? -1 : 1;
  return { manifests: [...definitions.sort(byName), ...mappings.sort(byName)], leftOut };
}

export function mappingManifest(
  interfaceName: string,
  applications: readonly string[],
  namespace: string | undefined,
): CommentedManifest {
  return { manifest: manifestOf(mappingRecord(interfaceName, [...new Set(applications)]), namespace), warnings: [] };
}

function definitionManifest(declarations: readonly NamedService[], namespace: string | undefined): CommentedManifest {
  const warnings = new Set<string>();
  const definition = declarations
    .map((service) => definitionOf(service, service.application, (warning) => warnings.add(warning)))
    .reduce(commonPart);
  const manifest = manifestOf(definitionRecord(definition), namespace);
  return {
    manifest: { ...manifest, spec: { ...manifest.spec, parameterPolicy: 'Merge' } },
    warnings: [...warnings].sort(),
  };
}

/** Two references to one service write one key in turn, so only what they agree on may be declared. */
function commonPart(first: Definition, second: Definition): Definition {
  if (!isDeepStrictEqual([first.methods, first.types], [second.methods, second.types]))
    throw new InputError('two sources describe it differently');
  const agreed = Object.entries(first.parameters ?? {}).filter(([name, value]) => second.parameters?.[name] === value);
  return { ...first, parameters: Object.fromEntries(agreed) };
}
