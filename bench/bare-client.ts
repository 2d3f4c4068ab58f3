// The least that any operator could do, as the yardstick for ours.
import { ANNOTATIONS, FINALIZER } from '../src/api/group.js';
import { type KubeClient, MERGE_PATCH } from '../src/kube/client.js';
import type { KubeObject } from '../src/kube/objects.js';
import { pathOfKind } from '../src/operator/resource.js';
import { definitionPath, IN_FLIGHT, inWindow } from './workload.js';

/** Lists the definitions, then gives each the finalizer, annotation and status of `model`, a resource that is Ready. */
export async function patchAllBare(client: KubeClient, model: KubeObject) {
  const items: KubeObject['metadata'][] = [];
  for await (const page of client.list(pathOfKind('ServiceDefinition', 'default')))
    items.push(...page.items.map(({ metadata }) => metadata));
  const annotations = { [ANNOTATIONS.ledger]: model.metadata.annotations![ANNOTATIONS.ledger] };
  await inWindow(items.length, IN_FLIGHT, async (index) => {
    const path = pathOfKind('ServiceDefinition', 'default', items[index].name);
    const metadata = { resourceVersion: items[index].resourceVersion, annotations, finalizers: [FINALIZER] };
    const { resourceVersion } = (await client.request('PATCH', path, { body: { metadata }, contentType: MERGE_PATCH }))
      .metadata;
    await client.request('PATCH', `${path}/status`, {
      body: { metadata: { resourceVersion }, status: model.status },
      contentType: MERGE_PATCH,
    });
  });
}

export function editDefinition(client: KubeClient, index: number, mark: string, namespace?: string) {
  return client.request('PATCH', definitionPath(index, namespace), {
    body: { spec: { parameters: { mark } } },
    contentType: MERGE_PATCH,
  });
}

/** Gives a function that edits a definition and resolves when a bare watch shows the edit. */
export async function bareEditor(client: KubeClient, namespace: string, signal: AbortSignal) {
  const watch = await client.watch(pathOfKind('ServiceDefinition', namespace), { signal, deadlineMs: 3_600_000 });
  const lines = watch[Symbol.asyncIterator]();
  return async (mark: string) => {
    const patched = editDefinition(client, 0, mark, namespace);
    while (!(await lines.next()).value.includes(`"${mark}"`));
    await patched;
  };
}
