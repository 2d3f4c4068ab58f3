type LogMethod = (fields: Record<string, unknown>, message: string) => void;

/** The part of a structured logger that we use; pino's fits. */
export interface Logger {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
}

const discard: LogMethod = () => undefined;

export const silentLogger: Logger = { debug: discard, info: discard, warn: discard, error: discard };
