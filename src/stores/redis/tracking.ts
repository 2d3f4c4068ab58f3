import { StoreError } from '../errors.js';
import { Lifeline } from '../lifeline.js';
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
  session: Lifeline,
  onKeys: (keys: Buffer[] | null) => void,
): Promise<boolean> {
  // A line of its own, so that a refused listener can be closed alone.
  const lifeline = new Lifeline();
  session.onCut((failure) => lifeline.cut(failure));
  const listener = await Connection.open(master.server, login, lifeline);

  async function redirect(): Promise<boolean> {
    const id = Number(await listener.call(['CLIENT', 'ID']));
    await listener.receiveInvalidations(onKeys);
    await master.call(['CLIENT', 'TRACKING', 'ON', 'REDIRECT', id, 'NOLOOP']);
    return true;
  }

  const tracked = (await redirect().catch(ignoreRefusal)) ?? false;
  if (tracked) lifeline.onCut((failure) => session.cut(failure));
  else lifeline.cut(new StoreError('StoreFailed', 'Redis refuses client tracking'));
  return tracked;
}
