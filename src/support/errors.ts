/** A mistake in what the user gave us. Its message names the cause and the fix, and is safe to show. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
