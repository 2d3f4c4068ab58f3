import { describeRecord } from '../dubbo/identity.js';
import { claimsOf } from '../manifests/claims.js';
import { loadResources, type ManifestOptions } from '../manifests/load.js';
import type { Problem } from '../manifests/problem.js';
import { createStore } from '../stores/schemes.js';
import { groupByKey, type UnkeyedClaim } from '../sync/converge-all.js';
import { plan } from '../sync/plan.js';
import { addressOf, type Center, usualLayout } from './center/options.js';

export interface RenderOptions extends ManifestOptions {
  /** The center whose key layout to use, without connecting to it. Default: a ZooKeeper. */
  readonly center?: Center | undefined;
}

export interface RenderReport {
  readonly records: readonly { readonly key: string; readonly value: string; readonly resources: readonly string[] }[];
  /** What the store cannot hold, and the losers of conflicts. */
  readonly leftOut: readonly { readonly resource: string; readonly record: string; readonly why: string }[];
  /** About the manifests. */
  readonly warnings: readonly Problem[];
}

/** What the planner would write to an empty store, whatever the resources' policies. */
export async function render(options: RenderOptions): Promise<RenderReport> {
  const store = createStore(addressOf(options.center ?? usualLayout('zookeeper')));
  const { resources, warnings } = await loadResources(options);
  const leftOut: RenderReport['leftOut'][number][] = [];
  const leaveOut = ({ claimant, id }: UnkeyedClaim, why: string): void =>
    void leftOut.push({ resource: claimant.name, record: describeRecord(id), why });

  const { documents, mappings } = claimsOf(resources, () => 'enforce');
  const byKey = groupByKey(store, [...documents, ...mappings], (claim, { message }) => leaveOut(claim, message));
  const records = [...byKey].flatMap(([key, claims]) => {
    const keyed = claims.map((claim) => ({ ...claim, key }));
    const { action, results } = plan(keyed, undefined);
    const shown = claims.filter((claim, index) => {
      const conflict = results[index]?.message;
      if (conflict) leaveOut(claim, conflict);
      return !conflict;
    });
    const names = shown.map(({ claimant }) => claimant.name);
    return action?.type === 'write' ? [{ key, value: action.value, resources: names }] : [];
  });
  return { records, leftOut, warnings };
}
