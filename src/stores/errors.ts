import { messageOf } from '../support/errors.js';

/** Each way that a store can fail, and whether trying again soon may help. They surface as condition reasons. */
const TRANSIENT = {
  CenterUnreachable: true,
  StoreFailed: true,
  AuthenticationFailed: false,
  CasUnsupported: false,
  CasStuck: false,
  ForeignRecord: false,
  InvalidCenter: false,
  InvalidKey: false,
  RecordTooLarge: false,
  UnknownScheme: false,
} as const;

export type StoreErrorReason = keyof typeof TRANSIENT;

export const STORE_ERROR_REASONS = Object.keys(TRANSIENT) as readonly StoreErrorReason[];

/**
 * The message names the cause and the fix. It goes into resource status, so it holds no secret and nothing that
 * varies between attempts. It has no `cause` because client libraries put passwords and values in their errors.
 */
export class StoreError extends Error {
  override readonly name = 'StoreError';
  readonly reason: StoreErrorReason;

  constructor(reason: StoreErrorReason, message: string) {
    super(message);
    this.reason = reason;
  }

  get transient(): boolean {
    return TRANSIENT[this.reason];
  }

  /** Goes by shape, since a plug-in may bring its own copy of this class or throw anything else. */
  static from(error: unknown): StoreError {
    if (error instanceof StoreError) return error;
    const reason = error instanceof Error && 'reason' in error ? String(error.reason) : '';
    return new StoreError(
      Object.hasOwn(TRANSIENT, reason) ? (reason as StoreErrorReason) : 'StoreFailed',
      messageOf(error),
    );
  }
}

export function unreachable(server: string, cause: string): StoreError {
  return new StoreError('CenterUnreachable', `cannot reach ${server} (${cause}); check the address and the server`);
}
