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

/** A logger that adds these fields to each line. */
export function withFields(log: Logger, shared: Record<string, unknown>): Logger {
  const at =
    (level: keyof Logger): LogMethod =>
    (fields, message) =>
      log[level]({ ...shared, ...fields }, message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
