import { setImmediate as nextTurn } from 'node:timers/promises';
import type { RecordId } from '../dubbo/identity.js';
import { StoreError } from '../stores/errors.js';
import type { Instance, InterfaceProvider } from '../stores/registry-contract.js';
import { groupBy } from '../support/group-by.js';
import type { RemovalGuard, UsageAnswer } from '../sync/hold.js';
import { judge, type Question, unchecked } from './judge.js';
import {
  type DescribedRevision,
  exportsIn,
  liveRevisionsIn,
  summaryOf,
  readExports,
  type RecordReader,
} from './live-revisions.js';
import { type RegistryView, RegistryWatch } from './registry-watch.js';

/**
 * Judges each removal by a look at the registry that is newer than the question. Given a `RegistryWatch`, it also holds
 * what that has seen until recently.
 */
export function createGuard(
  registry: RegistryView,
  store: RecordReader,
  remover: Question['remover'] = 'owner',
): RemovalGuard {
  const watch = registry instanceof RegistryWatch ? registry : undefined;
  const providersOf = shared((interfaceName) => registry.providers(interfaceName));
  const allProviders = shared(async () => groupBy(await registry.providers(), ({ application }) => application));
  const revisionsOf = shared(async (application) => {
    const present = await registry.instances(application);
    return Promise.all([describe(present), describe(watch?.seenInstances.missing(application) ?? [])]);
  });

  function describe(instances: readonly Instance[]): Promise<DescribedRevision[]> {
    return Promise.all(
      liveRevisionsIn(instances).map(async (live) => ({ ...live, exports: await readExports(store, live.id) })),
    );
  }

  /** From the cheapest look to the most costly. A further one can only add a reason to hold, so a hold ends it. */
  async function answerTo(question: Question): Promise<UsageAnswer> {
    const { record, application } = question;
    const [liveRevisions, missedRevisions] = await revisionsOf(application);
    const given = (providers: readonly InterfaceProvider[], missed: readonly InterfaceProvider[] = []) =>
      judge(question, { liveRevisions, providers }, { liveRevisions: missedRevisions, providers: missed });
    let answer = given([]);
    if (answer.usage !== 'unused') return answer;

    const providers = record.kind === 'mapping' ? await providersOf(record.interfaceName) : [];
    if ((answer = given(providers)).usage !== 'unused') return answer;

    // What is remembered may be out of date, so it may hold a record but never clear one.
    const remembered = watch?.seenProviders.present(application) ?? [];
    if ((answer = given(remembered)).usage !== 'unused') return answer;

    const hasOwnInstance = liveRevisions.some(({ instances }) => instances.some(({ inOtherGroup }) => !inOtherGroup));
    const all = hasOwnInstance ? [] : ((await allProviders('')).get(application) ?? []);
    return given(all, watch?.seenProviders.missing(application));
  }

  function questionOf(record: RecordId, subject: string, stored: string | undefined): Question {
    if (record.kind !== 'app') return { record, application: subject, remover };
    return {
      record,
      application: record.application,
      remover,
      clusters: summaryOf(exportsIn(record, stored)).clusters,
    };
  }

  return (record, subjects, stored) =>
    Promise.all(
      subjects
        .toSorted()
        .map((subject) =>
          answerTo(questionOf(record, subject, stored)).catch((error: unknown) =>
            unchecked(subject, StoreError.from(error).message),
          ),
        ),
    );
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
