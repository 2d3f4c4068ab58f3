import { StoreError } from './errors.js';

export function checkSize(bytes: number, maxBytes: number, store: string): void {
  if (bytes <= maxBytes) return;
  throw new StoreError(
    'RecordTooLarge',
    `the record is ${bytes} bytes and ${store} takes ${maxBytes}; make it smaller`,
  );
}
