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
