import type { Address } from '../dubbo/address.js';
import { StoreError } from './errors.js';

/** An address parameter that is a number of milliseconds. */
export function millisecondsOf({ parameters }: Address, name: string, fallback: number): number {
  const text = parameters[name];
  if (!text) return fallback;
  if (/^[1-9]\d{1,7}$/.test(text)) return Number(text);
  throw new StoreError('InvalidCenter', `${name} must be a whole number of milliseconds, from 10 to 99999999`);
}

export function timeoutOf(address: Address): number {
  return millisecondsOf(address, 'timeout', 5000);
}

/** An address parameter that is one of a few words. The first is the default. */
export function choiceOf<const T extends string>(
  { parameters }: Address,
  name: string,
  values: readonly [T, ...T[]],
): T {
  const given = parameters[name] || values[0];
  const chosen = values.find((value) => value === given);
  if (chosen === undefined) throw new StoreError('InvalidCenter', `${name} must be ${values.join(' or ')}`);
  return chosen;
}
