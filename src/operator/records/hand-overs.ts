import { isDeepStrictEqual } from 'node:util';
import type { AppId } from '../../dubbo/identity.js';
import { Access } from '../centers/access.js';
import { type Centers, centerNamesOf } from '../centers/center.js';
import { findCondition } from '../conditions.js';
import type { RecordResource } from './resource.js';

/** A revision that one resource is giving up, and the resource that is to keep it instead. */
export interface HandOver {
  readonly center: string;
  readonly id: AppId;
  /** Undefined when the application has no other resource in that center, so the revision is due for removal. */
  readonly heir: string | undefined;
}

/**
 * Passes an application's revisions from an AppMetadata that goes to one that stays, so that a rename deletes none. The
 * heir puts them in its ledger, and only then does the other drop them from its own.
 */
export class HandOvers {
  readonly #centers: Centers;
  readonly #refresh: (id: string) => void;
  /** The AppMetadata that could inherit, by application and then by name. */
  readonly #candidates = new Map<string, Map<string, RecordResource>>();
  /** By the name of the resource that gives up. */
  readonly #underWay = new Map<string, readonly HandOver[]>();

  constructor(centers: Centers, refresh: (id: string) => void) {
    this.#centers = centers;
    this.#refresh = refresh;
  }

  onResource(name: string, current: RecordResource | undefined, previous: RecordResource | undefined): void {
    const [before, after] = [inheritsFor(previous), inheritsFor(current)];
    if (before !== undefined && before !== after) {
      this.#candidates.get(before)?.delete(name);
      if (this.#candidates.get(before)?.size === 0) this.#candidates.delete(before);
    }
    if (current && after !== undefined)
      this.#candidates.set(
        after,
        (this.#candidates.get(after) ?? new Map<string, RecordResource>()).set(name, current),
      );
    if (before === undefined && after === undefined) return;
    for (const [giver, handOvers] of this.#underWay)
      if (handOvers.some(({ heir, id }) => (heir ? heir === name : id.application === after))) this.#refresh(giver);
  }

  /** One in the giver's own namespace comes first. */
  heirOf(giver: RecordResource, center: string, application: string): RecordResource | undefined {
    let outsider: RecordResource | undefined;
    for (const candidate of this.#candidates.get(application)?.values() ?? []) {
      if (candidate.uid === giver.uid || !this.#writesTo(candidate, center)) continue;
      if (candidate.namespace === giver.namespace) return candidate;
      outsider ??= candidate;
    }
    return outsider;
  }

  /** Replaces all that one resource is giving up. */
  set(giver: string, handOvers: readonly HandOver[]): void {
    const earlier = this.#underWay.get(giver) ?? [];
    if (isDeepStrictEqual(earlier, handOvers)) return;
    if (handOvers.length > 0) this.#underWay.set(giver, handOvers);
    else this.#underWay.delete(giver);
    for (const { heir } of [...earlier, ...handOvers]) if (heir) this.#refresh(heir);
  }

  offeredTo(heir: string): HandOver[] {
    return [...this.#underWay.values()].flatMap((own) => own.filter((handOver) => handOver.heir === heir));
  }

  #writesTo({ namespace, intent: { policy, declaration } }: RecordResource, name: string): boolean {
    const center = this.#centers.get(name);
    if (!center || !declaration || !centerNamesOf(policy, this.#centers).includes(name)) return false;
    return new Access(center.access, namespace).refusalOf(declaration) === undefined;
  }
}

/** The application whose revisions a resource could inherit. */
function inheritsFor(resource: RecordResource | undefined): string | undefined {
  const id = resource?.intent.declaration?.record.id;
  if (id?.kind !== 'app' || !resource || resource.deleting || resource.intent.policy.driftPolicy === 'Report')
    return undefined;
  // One whose ledger cannot be stored would keep the other waiting for ever.
  return findCondition(resource, 'Ready')?.reason === 'IntentNotRecorded' ? undefined : id.application;
}
