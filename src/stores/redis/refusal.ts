import { StoreError } from '../errors.js';

/** Renamed away, denied by an ACL, or turned off by a hosting service. */
const REFUSES_COMMAND =
  /^(ERR unknown command|NOPERM .*no permissions to run|ERR command .*(not (support|allow)|disabled))/i;

/** An error reply: the server is there, and says no. Its text can quote our arguments, so it is never shown. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  /** The command, when it is what the server refuses, rather than a key or an argument. */
  readonly refusedCommand: string | undefined;

  constructor(reply: string, command?: string) {
    super(reply);
    this.refusedCommand = REFUSES_COMMAND.test(reply) ? command : undefined;
  }

  /** The reply's first word. Before Redis 7, a script's errors carry it further in. */
  get code(): string {
    if (/can't (run|access|publish)|ACL failure/.test(this.message)) return 'NOPERM';
    return /\b(WRONGTYPE|OOM|READONLY|MISCONF)\b/.exec(this.message)?.[1] ?? /^[A-Z]+/.exec(this.message)?.[0] ?? 'ERR';
  }
}

/** For `catch`: a refusal becomes `undefined`, and a lost connection is still thrown. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof Refusal) return undefined;
  throw error;
}

/** Puts whatever went wrong with `subject`, a key or a command, in the user's terms. */
export function explain(error: unknown, subject: string): StoreError {
  if (!(error instanceof Refusal)) return StoreError.from(error);
  if (error.refusedCommand && error.code === 'ERR') return disabled(error.refusedCommand);
  switch (error.code) {
    case 'WRONGTYPE':
      return new StoreError(
        'ForeignRecord',
        `${subject} is a Redis key of another type than Dubbo's; move that key away`,
      );
    case 'NOAUTH':
      return new StoreError('AuthenticationFailed', 'Redis asks for a password; give one with the credentials');
    case 'NOPERM':
      return new StoreError(
        'AuthenticationFailed',
        `Redis denies ${error.refusedCommand ? `the command ${error.refusedCommand}` : `access to ${subject}`}; grant the user the commands, keys and channels in docs/stores/redis.md`,
      );
    case 'MOVED':
      return new StoreError('InvalidCenter', 'this Redis is part of a cluster; add cluster=true to the address');
    case 'READONLY':
      return new StoreError('StoreFailed', 'this Redis is a read-only replica; use the address of its master');
    case 'OOM':
      return new StoreError('StoreFailed', `Redis has no memory left for ${subject}; raise its maxmemory`);
    case 'MISCONF':
      return new StoreError(
        'StoreFailed',
        "Redis takes no writes because it cannot save to disk (MISCONF); see the server's log. Reading still works",
      );
    default:
      return new StoreError('StoreFailed', `Redis answered ${error.code} for ${subject}; see the server's log`);
  }
}

function disabled(command: string): StoreError {
  const problem = `this Redis has the command ${command} disabled`;
  return command === 'EVAL'
    ? new StoreError('CasUnsupported', `${problem}, and every write needs it for compare-and-set; enable it`)
    : new StoreError('StoreFailed', `${problem}; enable the commands in docs/stores/redis.md`);
}
