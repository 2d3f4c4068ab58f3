import type { KeyReading } from './layout.js';

// On a shared Redis, any `session:42` has the shape of a revision's key, and any `queue:consumer:7` that of a definition
// of Dubbo 2.7.2. Under such keys, only the value tells Dubbo's records from other people's data.

/** How much of a value `mayStartRecord` needs. */
export const PREFIX_BYTES = 256;

const DIGEST = /^[0-9a-f]{32,}$/i;

/** True when the key alone shows that it is Dubbo's, whatever it holds. */
export function isSurelyDubbos({ record, olderLayout }: KeyReading): boolean {
  return record.kind !== 'app' && (olderLayout === undefined || record.interfaceName.includes('.'));
}

export function hasDigestKey({ record }: KeyReading): boolean {
  return record.kind === 'app' && DIGEST.test(record.revision);
}

export function mayStartRecord({ record }: KeyReading, prefix: string): boolean {
  return record.kind === 'app' ? /"(app|revision|services)"/.test(prefix) : /^\s*\{/.test(prefix);
}

/** Damaged records pass too. */
export function mayBeRecord(reading: KeyReading, value: string): boolean {
  if (reading.record.kind !== 'app') return /"(side|application|parameters|canonicalName)"/.test(value);
  if (value.includes('"app"') && value.includes('"revision"')) return true;
  return hasDigestKey(reading) && /^\s*\{\s*"(app|revision|services)"/.test(value);
}
