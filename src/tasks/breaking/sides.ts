import type { Parameters } from '../../dubbo/parameters.js';
import { loadResources } from '../../manifests/load.js';
import type { Place } from '../../manifests/problem.js';
import { definitionOf } from '../../sources/definition/describe.js';
import { overridesToString } from '../../sources/definition/types.js';
import type { ClassPath } from '../../sources/java/class-path.js';
import type { JavaClass } from '../../sources/java/model.js';
import type { SourceOptions } from '../../sources/read-sources.js';
import type { Service, Warn } from '../../sources/service.js';
import { matchesAny } from '../../support/glob.js';
import { asObject, type JsonObject, parseJson } from '../../support/json.js';
import type { DesiredRecord } from '../../sync/record.js';
import { ClassApi } from './from-classes.js';
import { apiOfDefinition } from './from-definition.js';
import type { Api } from './model.js';

/** The version and the group are `''` for none, and undefined where the source does not say, as an API jar does not. */
export interface ServiceKey {
  readonly interfaceName: string;
  readonly version: string | undefined;
  readonly group: string | undefined;
}

export interface Provider extends ServiceKey {
  readonly application: string | undefined;
  /** The manifest or the `.proto`. */
  readonly place?: Place | undefined;
  /** Served through `GenericService`, so it need have no class, and Dubbo stores no definition of it. */
  readonly isGeneric?: boolean | undefined;
  /** All that the classes show. Absent for a definition. */
  readonly fromClasses?: () => Api;
  /** Only what a definition shows. Undefined when the definition leaves its methods out. */
  readonly fromDefinition: () => Api | undefined;
}

export interface Reference extends ServiceKey {
  readonly application: string;
  readonly parameters: Partial<Parameters>;
}

export interface Side {
  readonly providers: readonly Provider[];
  readonly references: readonly Reference[];
}

export type SideOptions = Omit<SourceOptions, 'side'>;

/** Each path is a source, as for `generate`, or manifests. */
export async function readSide(paths: readonly string[], options: SideOptions, warn: Warn): Promise<Side> {
  // The table of the JDK and protobufjs are slow to load, and most users of the library never need them.
  const { isSource, readSources } = await import('../../sources/read-sources.js');
  const sources = paths.filter(isSource);
  const files = paths.filter((path) => !sources.includes(path));
  // A Spring application would refuse these two, though they may be meant for the other side.
  const unqualified = { ...options, serviceVersion: undefined, serviceGroup: undefined };
  const services = sources.length > 0 ? readSources(sources, unqualified, warn) : [];
  const { resources = [] } = files.length > 0 ? await loadResources({ files }) : {};
  return merge([
    ...services.map((service) => sideOfService(service, options)),
    ...resources.map(({ declaration, place }) => sideOfRecord(declaration.record, options, place)),
  ]);
}

export function sideOfRecords(records: readonly DesiredRecord[], options: SideOptions): Side {
  return merge(records.map((record) => sideOfRecord(record, options)));
}

const NOTHING: Side = { providers: [], references: [] };

function merge(sides: readonly Side[]): Side {
  return { providers: sides.flatMap((side) => side.providers), references: sides.flatMap((side) => side.references) };
}

function sideOfRecord({ id, value = '' }: DesiredRecord, { interfaces }: SideOptions, place?: () => Place): Side {
  if (id.kind !== 'definition' || (interfaces?.length && !matchesAny(interfaces, id.interfaceName))) return NOTHING;
  const { interfaceName, version = '', group = '', application } = id;
  const key = { interfaceName, version, group, application };
  const document = (): JsonObject => asObject(parseJson(value));
  if (id.side === 'provider')
    return { ...NOTHING, providers: [{ ...key, place: place?.(), fromDefinition: () => apiOfDefinition(document()) }] };
  const parameters = Object.fromEntries(Object.entries(document()).map(([name, text]) => [name, String(text)]));
  return { ...NOTHING, references: [{ ...key, parameters }] };
}

function sideOfService(service: Service, options: SideOptions): Side {
  const { interfaceName, classes, application } = service;
  const key = service.isApi
    ? { interfaceName, version: options.serviceVersion, group: options.serviceGroup }
    : { interfaceName, version: service.version ?? '', group: service.group ?? '' };
  // What it would warn of concerns the text that Dubbo stores, not the wire.
  const definition = (): JsonObject => ({ ...definitionOf(service, application ?? '', () => undefined) });
  if (service.side === 'consumer') {
    const parameters = asObject(definition()['parameters']) as Parameters;
    return { ...NOTHING, references: [{ ...key, application: application ?? service.origin, parameters }] };
  }
  const hasOwnText = (name: string): boolean => {
    const type = findCanonical(name, classes);
    return type !== undefined && overridesToString(type, classes);
  };
  const provider: Provider = {
    ...key,
    application,
    isGeneric: service.isGeneric,
    place: service.isProto ? { file: service.origin, line: 1 } : undefined,
    fromClasses: () => new ClassApi(interfaceName, classes),
    fromDefinition: () => apiOfDefinition(definition(), hasOwnText),
  };
  return { ...NOTHING, providers: [provider] };
}

function findCanonical(canonicalName: string, classes: ClassPath): JavaClass | undefined {
  const nested = canonicalName.replace(/\.([^.]*)$/, '$$$1');
  return classes.find(canonicalName) ?? (nested === canonicalName ? undefined : findCanonical(nested, classes));
}
