import { StoreError } from '../errors.js';
import { SessionScope } from '../session-scope.js';
import { Connection } from './connection.js';
import { ignoreRefusal } from './refusal.js';
import type { Login } from './settings.js';

/**
 * Has a master report the next change, by anyone else, of each key that we read from it; `null` reports a flush. False
 * when it will not. Broadcast mode is no use: Dubbo's keys share no prefix, so it would report every key of every tenant.
 */
export async function track(
  master: Connection,
  login: Login,
  session: SessionScope,
  onKeys: (keys: Buffer[] | null) => void,
): Promise<boolean> {
  // A scope of its own, so that a refused listener can be closed alone.
  const scope = new SessionScope();
  session.onAbort((failure) => scope.abort(failure));
  const listener = await Connection.open(master.server, login, scope);

  async function redirect(): Promise<boolean> {
    const id = Number(await listener.call(['CLIENT', 'ID']));
    await listener.receiveInvalidations(onKeys);
    await master.call(['CLIENT', 'TRACKING', 'ON', 'REDIRECT', id, 'NOLOOP']);
    return true;
  }

  const tracked = (await redirect().catch(ignoreRefusal)) ?? false;
  if (tracked) scope.onAbort((failure) => session.abort(failure));
  else scope.abort(new StoreError('StoreFailed', 'Redis refuses client tracking'));
  return tracked;
}
