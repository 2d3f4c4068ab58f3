import { setTimeout as delay } from 'node:timers/promises';
import { API_VERSION } from '../../src/api/group.js';
import { RECORD_KINDS, type RecordKind } from '../../src/api/kinds.js';
import { type KubeClient, MERGE_PATCH } from '../../src/kube/client.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { HISTORY_LIMIT, MAPPED_INTERFACES, type History } from './model.js';
import type { Random } from './random.js';

const POPULATION = 30;

/** People who create, edit, rename and delete resources, drawing on so few names that they often collide. */
export function createUsers(client: KubeClient, centers: string[], random: Random) {
  const history: History = new Map();
  const known = new Map<string, { kind: RecordKind; spec: Record<string, unknown> }>();
  const tally = { create: 0, edit: 0, rename: 0, delete: 0 };
  let created = 0;

  function specFor(kind: RecordKind): Record<string, unknown> {
    const application = `app${random.below(4)}`;
    if (kind === 'ServiceDefinition') {
      const [interfaceName, version] = [`chaos.Api${random.below(2)}`, String(random.below(2))];
      return { interfaceName, version, application, parameters: { mark: `m${random.below(3)}` } };
    }
    if (kind === 'ServiceNameMapping') {
      const applicationNames = [...new Set([application, `name${random.below(50)}`, `name${random.below(50)}`])];
      return { interfaceName: random.pick(MAPPED_INTERFACES), applicationNames };
    }
    // The content follows from the revision, as Dubbo's does.
    const number = random.below(8);
    const services = [{ name: MAPPED_INTERFACES[number % 2], protocol: 'tri', params: { mark: `m${number}` } }];
    return {
      application,
      revision: `r${number}`,
      services,
      registerMappings: random.below(2) === 0,
      revisionHistoryLimit: HISTORY_LIMIT,
    };
  }

  /** Noted before it is sent, since a request that fails may still have been applied. */
  function note(name: string, kind: RecordKind, spec: Record<string, unknown>) {
    known.set(name, { kind, spec });
    history.set(name, [...(history.get(name) ?? []), spec]);
  }

  async function create(kind: RecordKind, spec: Record<string, unknown>) {
    const name = `resource-${created++}`;
    note(name, kind, spec);
    await client.request('POST', pathOfKind(kind, 'default'), {
      body: { apiVersion: API_VERSION, kind, metadata: { name }, spec },
    });
  }

  async function remove(name: string, kind: RecordKind) {
    await client
      .request('DELETE', pathOfKind(kind, 'default', name))
      .catch((error) => error.status === 404 || Promise.reject(error));
    known.delete(name);
  }

  async function act() {
    const action = random.pick([
      'edit',
      'edit',
      'edit',
      'rename',
      known.size < POPULATION ? 'create' : 'delete',
      'create',
      'delete',
    ] as const);
    if (action === 'create' || known.size < POPULATION / 2) {
      const kind = random.pick(RECORD_KINDS);
      await create(kind, { ...specFor(kind), centers: random.some(centers) });
      return tally.create++;
    }
    const [name, { kind, spec }] = random.pick([...known]);
    if (action === 'edit') {
      // Mostly the application stays, so that revisions pile up into a history.
      const kept = kind === 'AppMetadata' && random.below(5) > 0 ? { application: spec.application } : {};
      const edited = { ...specFor(kind), ...kept, centers: random.below(3) > 0 ? spec.centers : random.some(centers) };
      note(name, kind, edited);
      await client.request('PATCH', pathOfKind(kind, 'default', name), {
        body: { spec: edited },
        contentType: MERGE_PATCH,
      });
    } else {
      if (action === 'rename') await create(kind, spec);
      await remove(name, kind);
    }
    return tally[action]++;
  }

  return {
    history,
    tally,
    async work(signal: AbortSignal) {
      while (!signal.aborted) {
        // The API server is down at times, and then people try something else later.
        await act().catch(() => delay(200));
        await delay(random.below(100));
      }
    },
    async list() {
      const lists = RECORD_KINDS.map((kind) => client.request<{ items: object[] }>('GET', pathOfKind(kind, 'default')));
      return (await Promise.all(lists)).flatMap(({ items }) => items);
    },
  };
}
