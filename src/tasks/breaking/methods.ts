import { groupBy } from '../../support/group-by.js';
import { convertVoid } from './conversions.js';
import { type Change, type Effect, fails, type Impact, impact, WORKS } from './effects.js';
import {
  type Api,
  type Direction,
  type Method,
  OBJECT,
  type Pair,
  simpleName,
  spell,
  spellChange,
  STREAM,
  type Type,
  unknown,
} from './model.js';
import { type Observer, PayloadWalk } from './payloads.js';

const FUTURES = new Set(
  ['Future', 'CompletableFuture', 'CompletionStage'].map((name) => `java.util.concurrent.${name}`),
);

/** Tells each method's observer of every change that a call to it can meet. */
export function compareMethods(
  interfaceName: string,
  apis: Pair<Api>,
  observerFor: (method: string) => Observer,
): void {
  const [before, after] = [bySignature(apis.before), bySignature(apis.after)];
  const elementOf = (method: Method): string => `${interfaceName}.${keyOf(method)}`;
  const added = new Set([...after.values()].filter((method) => !before.has(keyOf(method))));

  for (const [key, method] of before) {
    const observer = observerFor(method.name);
    const element = elementOf(method);
    const successor = after.get(key) ?? takeRetyped(method, added);
    if (successor) {
      const isOverloaded = apis.after.methods.filter(({ name }) => name === method.name).length > 1;
      compareMethod({ before: method, after: successor }, { element, apis, observer, isOverloaded });
    } else {
      const impacts = [impact(fails('the provider has no such method'))];
      observer.change(
        { rule: 'method-removed', element, description: `${titleOf(method)} is gone.`, impacts },
        'request',
      );
    }
  }
  for (const method of added) {
    const description = `${titleOf(method)} is new.`;
    const change: Change = {
      rule: 'method-added',
      element: elementOf(method),
      description,
      impacts: [impact(WORKS)],
    };
    observerFor(method.name).change(change, 'request');
  }
}

interface Context {
  readonly element: string;
  readonly apis: Pair<Api>;
  readonly observer: Observer;
  readonly isOverloaded: boolean;
}

type Walks = Readonly<Record<Direction, PayloadWalk>>;

function compareMethod(methods: Pair<Method>, context: Context): void {
  const { apis, observer } = context;
  const walks = {
    request: new PayloadWalk(apis, 'request', observer),
    response: new PayloadWalk(apis, 'response', observer),
  };
  for (const index of methods.before.parameters.keys()) compareParameter(index, methods, walks, context);
  compareResult(methods, walks, context);
  walks.request.finish();
  walks.response.finish();
}

function compareParameter(index: number, methods: Pair<Method>, walks: Walks, context: Context): void {
  const { element, observer, isOverloaded } = context;
  const [before, after] = [methods.before.parameters[index], methods.after.parameters[index]];
  if (!before || !after) return;
  const { types, direction } = throughStream({ before, after }, 'request');
  const retypings = walks[direction].retypings(element, types, { inField: false });
  const impacts = walks[direction].impacts(retypings);
  const description = `Parameter ${index + 1} of ${methods.before.name} changed ${spellChange({ before, after })}.`;

  if (methods.before.signature[index] !== methods.after.signature[index]) {
    const refused = impact(fails(`${isOverloaded ? '' : 'on the dubbo protocol, '}the provider has no such method`));
    const all = [refused, ...(isOverloaded ? [] : impacts.map(onTriple))];
    observer.change({ rule: 'parameter-type-changed', element, description, impacts: all }, 'request');
  } else if (retypings.length > 0) {
    observer.change({ rule: 'type-argument-changed', element, description, impacts }, direction);
  }
}

/** `tri` finds a method by its name alone unless it is overloaded, and then converts the arguments. */
function onTriple({ hessian2, fastjson2 }: Impact): Impact {
  const named = ({ outcome, detail }: Effect): Effect => (detail ? { outcome, detail: `on tri, ${detail}` } : WORKS);
  return impact(named(hessian2), named(fastjson2));
}

function compareResult(methods: Pair<Method>, walks: Walks, { element, observer }: Context): void {
  const declared = { before: methods.before.result, after: methods.after.result };
  const description = `The result of ${methods.before.name} changed ${spellChange(declared)}.`;
  if (FUTURES.has(declared.before.name) !== FUTURES.has(declared.after.name))
    observer.change({ rule: 'result-async-changed', element, description, impacts: [impact(WORKS)] }, 'response');

  const awaited = { before: awaitedOf(declared.before), after: awaitedOf(declared.after) };
  const { types, direction } = throughStream(awaited, 'response');
  const { before, after } = types;
  if ((before.name === 'void') !== (after.name === 'void') && before.kind !== 'unknown' && after.kind !== 'unknown') {
    observer.change({ rule: 'result-type-changed', element, description, impacts: [convertVoid(types)] }, direction);
    return;
  }
  const retypings = walks[direction].retypings(element, types, { inField: false });
  if (retypings.length === 0) return;
  const rule = awaited.before.name === awaited.after.name ? 'type-argument-changed' : 'result-type-changed';
  observer.change({ rule, element, description, impacts: walks[direction].impacts(retypings) }, direction);
}

function awaitedOf(result: Type): Type {
  const type = FUTURES.has(result.name) ? argumentOf(result) : result;
  return type.name === 'java.lang.Void' ? { ...type, name: 'void' } : type;
}

/** The other side writes to an observer that it is given, so its items travel the opposite way. */
function throughStream(
  { before, after }: Pair<Type>,
  direction: Direction,
): { types: Pair<Type>; direction: Direction } {
  if (before.name !== STREAM || after.name !== STREAM) return { types: { before, after }, direction };
  const types = { before: argumentOf(before), after: argumentOf(after) };
  return { types, direction: direction === 'request' ? 'response' : 'request' };
}

function argumentOf({ name, arguments: [argument] }: Type): Type {
  return argument ?? unknown(`the type argument of ${simpleName(name)} is not given`);
}

/** Of several that differ only in their result, as a bridge does from its method, the one that says most. */
function bySignature({ methods }: Api): Map<string, Method> {
  const rank = ({ result }: Method): string => (result.name === OBJECT ? '~' : result.name);
  const best = (rivals: Method[]): Method => rivals.reduce((a, b) => (rank(b) < rank(a) ? b : a));
  // The stub of a .proto has each unary method twice, and both make the same call.
  const twins = new Set(methods.filter(({ result }) => result.kind === 'message').map(({ name }) => `${name}Async`));
  const distinct = methods.filter(({ name }) => !twins.has(name));
  return new Map([...groupBy(distinct, keyOf)].map(([key, rivals]) => [key, best(rivals)]));
}

/** The new method that took the place of an old one with other parameter types. */
function takeRetyped({ name, signature }: Method, added: Set<Method>): Method | undefined {
  const found = [...added].find((other) => other.name === name && other.signature.length === signature.length);
  if (found) added.delete(found);
  return found;
}

function keyOf({ name, signature }: Method): string {
  return `${name}(${signature.join(',')})`;
}

function titleOf({ name, parameters }: Method): string {
  return `The method ${name}(${parameters.map((type) => spell(type)).join(', ')})`;
}
