import { StoreError } from '../errors.js';
import { SessionScope } from '../session-scope.js';
import { Connection } from './connection.js';
import { ignoreRefusal } from './refusal.js';
import type { Login } from './settings.js';
import type { Topology } from './topology.js';

/** `null` stands for every key, as after a flush. */
export type InvalidationListener = (keys: string[] | null) => void;

/**
 * Gives a way to send reads after which Redis reports the key's next change; `undefined` when it will not.
 *
 * Redis spends memory on every key that a tracked connection reads, so these are connections of their own, for watched
 * keys alone. Writes go elsewhere and are reported too: with NOLOOP, Redis would also hide what our commands make it
 * evict. Broadcast mode is no use, since Dubbo's keys share no prefix.
 */
export async function openTracking(
  topology: Topology,
  login: Login,
  session: SessionScope,
  onKeys: InvalidationListener,
): Promise<Topology['send'] | undefined> {
  // A scope of its own, so that refused connections can be closed alone.
  const scope = new SessionScope();
  session.onAbort((failure) => scope.abort(failure));
  const tracked = new Map<Connection, Connection>();

  async function track(master: Connection): Promise<void> {
    const open = (): Promise<Connection> => Connection.open(master.server, login, scope);
    const [reader, listener] = await Promise.all([open(), open()]);
    const id = Number(await listener.call(['CLIENT', 'ID']));
    await listener.receiveInvalidations((keys) => onKeys(keys?.map(String) ?? null));
    await reader.call(['CLIENT', 'TRACKING', 'ON', 'REDIRECT', id]);
    tracked.set(master, reader);
  }

  if (!(await Promise.all(topology.masters.map(track)).catch(ignoreRefusal))) {
    scope.abort(new StoreError('StoreFailed', 'Redis refuses client tracking'));
    return undefined;
  }
  scope.onAbort((failure) => session.abort(failure));
  return (slot, command) => topology.send(slot, command, (master) => tracked.get(master) ?? master);
}
