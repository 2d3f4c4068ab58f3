import { isObject } from '../../support/json.js';
import { StoreError, unreachable as unreachableServer } from '../errors.js';

/** `why` is ours or an error code, never a library's message, which may quote a request. */
export function unreachable(where: string, why: string): StoreError {
  return unreachableServer(`Nacos at ${where}`, why);
}

export function isUnreachable(error: unknown): error is StoreError {
  return error instanceof StoreError && error.reason === 'CenterUnreachable';
}

export function isUnauthorized(error: unknown): error is StoreError {
  return error instanceof StoreError && error.reason === 'AuthenticationFailed';
}

export function codeOf(error: unknown): string {
  return isObject(error) && typeof error['code'] === 'string' ? error['code'] : 'connection failed';
}

/** An answer that the protocol does not provide for. `action` reads after "to", such as "read a config". */
export function refused(action: string, code: number): StoreError {
  const fix = code === 429 || code === 503 ? 'it is overloaded or over a quota' : "see the server's log";
  return new StoreError('StoreFailed', `Nacos failed to ${action} (code ${code}); ${fix}`);
}

export function malformed(action: string): StoreError {
  return new StoreError(
    'StoreFailed',
    `asked to ${action}, the server did not answer as Nacos does; check the address`,
  );
}
