import { sameRecord } from '../dubbo/equality.js';
import { describeRecord } from '../dubbo/identity.js';
import { claimsOf, type ResourceClaim } from '../manifests/claims.js';
import { centersOf, type ManifestOptions, type Resource, readManifests } from '../manifests/load.js';
import { isError, type Problem } from '../manifests/problem.js';
import type { Layout } from '../stores/contract.js';
import { USUAL_LAYOUTS } from '../stores/usual-layouts.js';
import { groupByKey } from '../sync/converge-all.js';
import { valueOf } from '../sync/record.js';
import { addressOf, type Center } from './center/options.js';

export interface ValidateOptions extends Omit<ManifestOptions, 'centerName'> {
  /** Judges keys and sizes for this center only, without connecting to it. Default: ZooKeeper, Redis and Nacos. */
  readonly center?: Center | undefined;
}

export interface ValidateReport {
  /** No problem is an error. */
  readonly valid: boolean;
  /** Manifests of our API, valid or not. */
  readonly checked: number;
  /** Objects of other APIs. */
  readonly passedOver: number;
  readonly problems: readonly Problem[];
}

/** Checks manifests as the API server and the operator would, offline. */
export async function validate(options: ValidateOptions): Promise<ValidateReport> {
  const layout = options.center === undefined ? undefined : await layoutOf(options.center);
  const { resources, problems: own, checked, passedOver } = await readManifests(options.files, options);
  const problems = [...own, ...keyProblems(resources, layout)];
  return { valid: !problems.some(isError), checked, passedOver, problems };
}

async function layoutOf(center: Center): Promise<ReadonlyMap<string, Layout>> {
  const { createStore } = await import('../stores/schemes.js');
  const address = addressOf(center);
  return new Map([[address.scheme, createStore(address)]]);
}

/** With no store chosen, a clash on any is an error, and a record that one of them cannot hold is a warning. */
function keyProblems(resources: readonly Resource[], chosen: ReadonlyMap<string, Layout> | undefined): Problem[] {
  const { documents, mappings } = claimsOf(resources, () => 'enforce');
  const problems: Problem[] = [];
  const report = (severity: Problem['severity'], { resource }: ResourceClaim<Resource>, message: string): void =>
    void problems.push({ severity, ...resource.place(), resource: resource.name, message });

  const clashing = new Set<Resource>();
  for (const [scheme, layout] of chosen ?? USUAL_LAYOUTS) {
    const byKey = groupByKey(layout, [...documents, ...mappings], (claim, { message }) =>
      chosen ? report('error', claim, message) : report('warning', claim, `${scheme} cannot hold this: ${message}`),
    );
    for (const [key, claims] of byKey) {
      if (claims.length === 1) continue;
      for (const [first, later] of clashes(claims).filter(([, claim]) => !clashing.has(claim.resource))) {
        clashing.add(later.resource);
        report('error', later, describeClash(first, later, `the ${scheme} key ${key}`));
      }
    }
  }
  return problems;
}

type Clash = [first: ResourceClaim<Resource>, later: ResourceClaim<Resource>];

/** Among the claims for one key. A mapping is there to be shared, and so is a key in different centers. */
function clashes(claims: readonly ResourceClaim<Resource>[]): Clash[] {
  const firstIn = new Map<string, ResourceClaim<Resource>>();
  return claims.flatMap((claim): Clash[] => {
    if (claim.id.kind === 'mapping') return [];
    const centers = centersOf(claim.resource);
    const first = centers.map((center) => firstIn.get(center)).find(Boolean);
    for (const center of centers) firstIn.set(center, firstIn.get(center) ?? claim);
    return first ? [[first, claim]] : [];
  });
}

function describeClash(first: ResourceClaim<Resource>, later: ResourceClaim<Resource>, key: string): string {
  const { file, line } = first.resource.place();
  const clash = `${first.resource.name} at ${file}:${line} claims ${key} too`;
  if (describeRecord(first.id) !== describeRecord(later.id)) {
    return `${clash}, since that store spells both names alike; change one, or name another store with --store`;
  }
  const same = sameRecord(first.id, valueOf(first), valueOf(later));
  return same ? `${clash}, with the same content; remove one` : `${clash}, with other content; remove or change one`;
}
