import { FINALIZER } from '../../api/group.js';
import { RECORD_KINDS, type RecordKind } from '../../api/kinds.js';
import { hasStatus, KubeClient, MERGE_PATCH } from '../../kube/client.js';
import type { KubeObject } from '../../kube/objects.js';
import { pathOfKind } from '../../operator/resource.js';
import { InputError, messageOf } from '../../support/errors.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { count, note, print } from '../shell/output.js';

const CONCURRENCY = 16;
const MAX_ATTEMPTS = 6;

export interface ReleaseFlags {
  readonly kubeconfig?: string;
  readonly namespace?: readonly string[];
  readonly selector?: string;
  readonly dryRun?: boolean;
}

type Metadata = KubeObject['metadata'];

interface Holder {
  readonly kind: RecordKind;
  readonly metadata: Metadata;
}

export async function runRelease(flags: ReleaseFlags): Promise<void> {
  const namespaces = [...new Set(flags.namespace?.flatMap((list) => list.split(',')))];
  // An unset shell variable must not widen the command to the whole cluster.
  if (namespaces.includes('') || flags.selector === '')
    throw new InputError('--namespace and --selector must not be empty; leave them out to release everything');

  const client = new KubeClient({ kubeconfig: flags.kubeconfig });
  try {
    const scopes = namespaces.length > 0 ? namespaces : [undefined];
    const searches = RECORD_KINDS.flatMap((kind) => scopes.map((scope) => holdersOf(client, kind, scope, flags)));
    const holders = (await Promise.all(searches)).flat();
    if (flags.dryRun) {
      for (const holder of holders) print(`would release ${describe(holder)}`);
      note(`${count(holders.length, 'resource')} to release`);
    } else {
      await releaseAll(client, holders);
    }
  } finally {
    client.close();
  }
}

async function holdersOf(
  client: KubeClient,
  kind: RecordKind,
  namespace: string | undefined,
  { selector }: ReleaseFlags,
): Promise<Holder[]> {
  const holders: Holder[] = [];
  try {
    for await (const { items } of client.list(pathOfKind(kind, namespace), { query: { labelSelector: selector } })) {
      const held = items.filter(({ metadata }) => metadata.finalizers?.includes(FINALIZER));
      holders.push(...held.map(({ metadata }) => ({ kind, metadata })));
    }
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
    note(`the cluster has no ${kind} CRD`);
  }
  return holders;
}

async function releaseAll(client: KubeClient, holders: readonly Holder[]): Promise<void> {
  const waiting = holders.values();
  let released = 0;
  const work = async (): Promise<void> => {
    for (const holder of waiting) {
      try {
        await release(client, holder);
        released++;
        print(`released ${describe(holder)}`);
      } catch (error) {
        note(`error: cannot release ${describe(holder)}: ${messageOf(error)}`);
        exitWith(EXIT.failed);
      }
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
  note(`${count(released, 'resource')} released`);
}

/** The patch replaces the whole list, so it applies only to the version that the list was read from. */
async function release(client: KubeClient, { kind, metadata }: Holder): Promise<void> {
  const path = pathOfKind(kind, metadata.namespace, metadata.name);
  for (let attempt = 1; ; attempt++) {
    try {
      const { finalizers = [], resourceVersion } =
        attempt === 1 ? metadata : (await client.request('GET', path)).metadata;
      const body = { metadata: { resourceVersion, finalizers: finalizers.filter((name) => name !== FINALIZER) } };
      await client.request('PATCH', path, { body, contentType: MERGE_PATCH });
      return;
    } catch (error) {
      if (hasStatus(error, 404)) return;
      if (!hasStatus(error, 409) || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

function describe({ kind, metadata: { namespace = '', name } }: Holder): string {
  return `${kind} ${namespace}/${name}`;
}
