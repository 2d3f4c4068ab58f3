import { InputError } from '../support/errors.js';
import { type JsonObject, nestsDeeperThan, stringifyFlat } from '../support/json.js';
import type { DefinitionId, Side } from './identity.js';
import { type Parameters, stringifyParameters, type TypedParameters } from './parameters.js';
import { findBrokenReference } from './types.js';

export const MAX_NESTING = 100;

export interface MethodDefinition {
  readonly name: string;
  readonly parameterTypes?: readonly string[] | undefined;
  readonly returnType?: string | undefined;
  readonly annotations?: readonly unknown[] | undefined;
}

/** A type in Dubbo's 3.x shape (members name types) or its 2.7 shape (members nest types). Stored as given. */
export interface TypeDefinition {
  readonly type: string;
  readonly [member: string]: unknown;
}

/** Stands for the type at a path of the record, such as `$.types[0]`, as Dubbo 2.7.11 to 2.7.23 write it. */
export interface TypeReference {
  readonly $ref: string;
  readonly type?: undefined;
}

export interface Definition<Type = TypeDefinition> {
  readonly interfaceName: string;
  readonly version?: string | undefined;
  readonly group?: string | undefined;
  /** `provider` unless given. A consumer has only parameters. */
  readonly side?: Side | undefined;
  readonly application: string;
  readonly parameters?: TypedParameters | undefined;
  readonly canonicalName?: string | undefined;
  readonly codeSource?: string | undefined;
  readonly annotations?: readonly unknown[] | undefined;
  readonly methods?: readonly MethodDefinition[] | undefined;
  readonly types?: readonly Type[] | undefined;
}

/** One whose types may hold references. */
export type AnyDefinition = Definition<TypeDefinition | TypeReference>;

export function definitionId({
  interfaceName,
  version,
  group,
  side = 'provider',
  application,
}: AnyDefinition): DefinitionId {
  return { kind: 'definition', interfaceName, ...(version && { version }), ...(group && { group }), side, application };
}

/** The JSON that Dubbo stores for a provider (a FullServiceDefinition) or a consumer (its parameters). */
export function formatDefinition(definition: AnyDefinition): string {
  return stringifyFlat(definitionDocument(definition));
}

export function definitionDocument(definition: AnyDefinition): JsonObject {
  const parameters = completeParameters(definition);
  if (definition.side === 'consumer') return parameters;

  const { interfaceName, canonicalName = canonicalNameOf(interfaceName), codeSource } = definition;
  const { annotations, methods = [], types = [] } = definition;
  const record = { parameters, canonicalName, codeSource, annotations, methods, types };
  if (nestsDeeperThan(record, MAX_NESTING))
    throw new InputError(`the definition nests over ${MAX_NESTING} levels deep`);
  const broken = findBrokenReference(types);
  if (broken >= 0) {
    throw new InputError(
      `types[${broken}] refers to a place that holds no type; keep types in the order that Dubbo wrote`,
    );
  }
  return record;
}

export function canonicalNameOf(interfaceName: string): string {
  return interfaceName.replaceAll('$', '.');
}

/** The `methods` parameter as Dubbo derives it: each name once, sorted. */
export function methodList(names: readonly string[]): string {
  return [...new Set(names)].sort().join(',');
}

function completeParameters(definition: AnyDefinition): Parameters {
  const complete = stringifyParameters(definition.parameters);
  const { side, interfaceName, application, version = '', group = '' } = definitionId(definition);
  const identity = [
    ['side', 'side', side],
    ['interface', 'interfaceName', interfaceName],
    ['application', 'application', application],
    ['version', 'version', version],
    ['group', 'group', group],
  ] as const;

  for (const [parameter, field, value] of identity) {
    if ((complete[parameter] ?? value) !== value) {
      const stated = value ? `is "${value}"` : 'is not set';
      throw new InputError(
        `parameters.${parameter} is "${complete[parameter] ?? ''}" but ${field} ${stated}; make them equal or remove the parameter`,
      );
    }
    if (value) complete[parameter] = value;
  }

  const names = definition.methods?.map((method) => method.name) ?? [];
  if (names.length === 0) return complete;
  if (complete['methods'] === undefined) complete['methods'] = methodList(names);
  else checkMethodList(complete['methods'], names);
  return complete;
}

/** A class that is published without an interface has these in `methods`, but not in the parameter. */
const OBJECT_METHODS = ['equals', 'getClass', 'hashCode', 'notify', 'notifyAll', 'toString', 'wait'];

/** A given parameter may list more: Dubbo includes an interface's static methods there, and not in `methods`. */
function checkMethodList(methods: string, names: readonly string[]): void {
  const listed = new Set([...methods.split(','), ...OBJECT_METHODS]);
  const unlisted = names.find((name) => !listed.has(name));
  // A generic service answers to any method.
  if (unlisted !== undefined && methods !== '*') {
    throw new InputError(`parameters.methods lacks the method "${unlisted}"; add it there or remove the parameter`);
  }
}
