import { randomUUID } from 'node:crypto';
import { ANNOTATIONS } from '../../src/api/group.js';
import { hasStatus, type KubeClient, MERGE_PATCH } from '../../src/kube/client.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { waitFor } from '../testbed/process.js';
import { checkStatusRules, conditionOf } from './status-rules.js';

/** One resource on the API server, with the steps and waits that tests take on it. */
export function handleOf(client: KubeClient, { kind, metadata: { namespace, name, uid } }) {
  const path = pathOfKind(kind, namespace, name);

  async function get() {
    const object = JSON.parse(JSON.stringify(await client.request('GET', path)));
    checkStatusRules(object);
    return object;
  }

  /** Resolves to the resource once the check passes. A broken status rule fails the wait, even if it mends later. */
  async function until(what: string, check: (object) => unknown) {
    const seen = await waitFor(
      `${kind} ${name} ${what}`,
      async () => {
        const object = await get().catch((error) => (error.code === 'ERR_ASSERTION' ? error : Promise.reject(error)));
        if (object instanceof Error || check(object)) return object;
        throw new Error(JSON.stringify(object.status));
      },
      60_000,
    );
    if (seen instanceof Error) throw seen;
    return seen;
  }

  const isCurrent = (object) => object.status.observedGeneration === object.metadata.generation;
  const merge = (body: object) => client.request('PATCH', path, { body, contentType: MERGE_PATCH });
  const annotate = (annotations: object) => merge({ metadata: { annotations } });
  const exists = () => get().then(Boolean, (error) => (hasStatus(error, 404) ? false : Promise.reject(error)));
  const gone = () => waitFor(`${kind} ${name} to go`, async () => !(await exists()), 60_000);

  return {
    name,
    path,
    get,
    until,
    merge,
    annotate,
    exists,
    gone,
    edit: (spec: object) => merge({ spec }),
    ready: () => until('to be Ready', (object) => isCurrent(object) && conditionOf(object, 'Ready').status === 'True'),
    /** Waits for a condition of this generation with this reason, and gives it. */
    async shows(type: 'Ready' | 'Reconciling' | 'Stalled' | 'Populated', reason: string) {
      const check = (object) => isCurrent(object) && conditionOf(object, type)?.reason === reason;
      return conditionOf(await until(`to show ${type} ${reason}`, check), type);
    },
    /** Has it verified now. Once this resolves, whatever the operator was going to do about it is done. */
    async reconcile() {
      const token = randomUUID();
      await annotate({ [ANNOTATIONS.reconcileAt]: token });
      return until('to be reconciled', (object) => object.status.lastHandledReconcileAt === token);
    },
    /** Asks for the deletion, without waiting for the finalizer. */
    delete: () => client.request('DELETE', path),
    async deleted() {
      await client.request('DELETE', path);
      await gone();
    },
    async events() {
      const query = { fieldSelector: `involvedObject.uid=${uid}` };
      const path = `/api/v1/namespaces/${namespace ?? 'default'}/events`;
      return (await client.request<{ items: Record<string, unknown>[] }>('GET', path, { query })).items;
    },
  };
}

export type ResourceHandle = ReturnType<typeof handleOf>;
