import { InputError } from '../support/errors.js';
import { objectOf } from '../support/json.js';

export type Parameters = Readonly<Record<string, string>>;
export type TypedParameters = Readonly<Record<string, string | number | boolean>>;

/** Parameters whose values look like numbers but are not: YAML reads `1.0` as 1 and `010` as 8. */
const TEXT_ONLY = new Set(['version', 'revision', 'release', 'dubbo', 'group']);

/** Dubbo stores every parameter as a string. A number is refused where YAML may already have changed it. */
export function stringifyParameters(parameters: TypedParameters = {}, field = 'parameters'): Record<string, string> {
  return objectOf(Object.keys(parameters), (name) => {
    const value = parameters[name];
    if (typeof value === 'number' && (TEXT_ONLY.has(name) || !Number.isSafeInteger(value))) {
      throw new InputError(`${field}.${name} is the number ${value}, which YAML may have changed; quote it`);
    }
    return String(value);
  });
}

/** True for a parameter that differs between replicas and restarts of one application. */
export function isPerProcessParameter(name: string): boolean {
  return (
    name === 'pid' || name === 'timestamp' || name === 'register.ip' || name === 'ipv6' || name.startsWith('bind.')
  );
}
