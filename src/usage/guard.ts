import { setImmediate as nextTurn } from 'node:timers/promises';
import type { AppId, RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import type { Registry } from '../stores/registry-contract.js';
import type { Hold, RemovalGuard } from '../sync/hold.js';
import {
  type Exports,
  exportsIn,
  holdByInstances,
  holdByProviders,
  holdOnRevision,
  holdUnchecked,
  liveRevisionsIn,
} from './rules.js';

/** Holds each revision that a live instance advertises, and each mapping name whose application serves the interface. */
export function createGuard(
  registry: Pick<Registry, 'instances' | 'providers'>,
  store: Pick<Store, 'keyOf' | 'read'>,
): RemovalGuard {
  const providersOf = shared((interfaceName) => registry.providers(interfaceName));
  const liveRevisions = shared(async (application) => liveRevisionsIn(await registry.instances(application)));
  const describedRevisions = shared(async (application) =>
    Promise.all(
      (await liveRevisions(application)).map(async (each) => ({ ...each, exports: await exportsOf(each.id) })),
    ),
  );

  async function exportsOf(id: AppId): Promise<Exports> {
    try {
      return exportsIn(id, (await store.read(store.keyOf(id)))?.value);
    } catch {
      return 'unreadable';
    }
  }

  async function holdOn(record: RecordId, subject: string): Promise<Hold | undefined> {
    if (record.kind === 'app') return holdOnRevision(record, await liveRevisions(record.application));
    // Instances come first, since one answer about them serves every mapping of the application.
    return (
      holdByInstances(record.interfaceName, subject, await describedRevisions(subject)) ??
      holdByProviders(record.interfaceName, subject, await providersOf(record.interfaceName))
    );
  }

  return async (record, subjects) => {
    const answers = subjects
      .toSorted()
      .map((subject) =>
        holdOn(record, subject).catch((error: unknown) => holdUnchecked(subject, StoreError.from(error).message)),
      );
    return (await Promise.all(answers)).filter((hold) => hold !== undefined);
  };
}

/**
 * Lets those who ask about one name share a call. They only ever join one that has not been sent yet, so no answer is
 * older than its question; while a call is out, the next one gathers them.
 */
function shared<Answer>(call: (name: string) => Promise<Answer>): (name: string) => Promise<Answer> {
  const latest = new Map<string, { readonly answer: Promise<Answer>; sent: boolean }>();
  return (name) => {
    const earlier = latest.get(name);
    if (earlier && !earlier.sent) return earlier.answer;
    const send = async (): Promise<Answer> => {
      await Promise.allSettled([earlier?.answer, nextTurn()]);
      own.sent = true;
      try {
        return await call(name);
      } finally {
        if (latest.get(name) === own) latest.delete(name);
      }
    };
    const own = { answer: send(), sent: false };
    latest.set(name, own);
    return own.answer;
  };
}
