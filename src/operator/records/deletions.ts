import { setMaxListeners } from 'node:events';
import { GROUP } from '../../api/group.js';
import { KINDS, type RecordKind } from '../../api/kinds.js';
import { hasStatus } from '../../kube/client.js';
import { pathOf } from '../../kube/objects.js';
import { messageOf } from '../../support/errors.js';
import { backoff, pause } from '../../support/timing.js';
import type { Context } from '../context.js';
import type { RecordResource } from './resource.js';

const CRDS = { apiVersion: 'apiextensions.k8s.io/v1', plural: 'customresourcedefinitions' };
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** How far a deleted resource is from removing its records. */
export type DeletionStage =
  /** Its `removalDelayMs` has not passed. */
  | 'delayed'
  /** The API server has yet to say whether the resource goes because its CRD does. */
  | 'checking'
  /** It does. Nobody asked for the records to go. */
  | 'crdDeleted'
  | 'confirmed';

/** Takes each deleted resource through the stages. Nothing of it is stored, so a new leader starts again. */
export class Deletions {
  readonly #context: Context;
  readonly #onChange: (id: string) => void;
  readonly #ended = new AbortController();
  readonly #stages = new Map<string, { readonly uid: string; stage: DeletionStage }>();
  /** The questions that have not been sent yet, by kind. */
  readonly #questions = new Map<RecordKind, Promise<boolean>>();
  readonly #answers = new Map<RecordKind, Promise<boolean>>();
  #hasWarned = false;

  constructor(context: Context, onChange: (id: string) => void) {
    this.#context = context;
    this.#onChange = onChange;
    setMaxListeners(0, this.#ended.signal);
  }

  /** For a resource that is being deleted. The first call starts it on its way. */
  stageOf({ claimant: { name: id }, uid, kind, force, removalDelayMs }: RecordResource): DeletionStage {
    let deletion = this.#stages.get(id);
    if (deletion?.uid !== uid) {
      const own = (deletion = { uid, stage: 'checking' as DeletionStage });
      const advance = (stage: DeletionStage): void => {
        own.stage = stage;
        if (!this.#ended.signal.aborted) this.#onChange(id);
      };
      this.#stages.set(id, own);
      void this.#follow(kind, removalDelayMs, advance);
    }
    return deletion.stage === 'delayed' && (force || removalDelayMs === 0) ? 'confirmed' : deletion.stage;
  }

  forget(id: string): void {
    this.#stages.delete(id);
  }

  stop(): void {
    this.#ended.abort();
  }

  async #follow(kind: RecordKind, delayMs: number, advance: (stage: DeletionStage) => void): Promise<void> {
    let isCrdDeleted = await this.#isCrdDeleted(kind);
    if (!isCrdDeleted && delayMs > 0) {
      advance('delayed');
      await pause(Math.min(delayMs, LONGEST_TIMER_MS), this.#ended.signal);
      isCrdDeleted = await this.#isCrdDeleted(kind);
    }
    advance(isCrdDeleted ? 'crdDeleted' : 'confirmed');
  }

  /** Callers share a request, but only one that is sent after they call: an older answer could predate the CRD's deletion. */
  #isCrdDeleted(kind: RecordKind): Promise<boolean> {
    const unsent = this.#questions.get(kind);
    if (unsent) return unsent;
    const answer = Promise.resolve(this.#answers.get(kind)).then(() => {
      this.#questions.delete(kind);
      return this.#ask(kind);
    });
    this.#questions.set(kind, answer);
    this.#answers.set(kind, answer);
    return answer;
  }

  async #ask(kind: RecordKind): Promise<boolean> {
    const { client, log } = this.#context;
    const { signal } = this.#ended;
    const crd = `${KINDS[kind].plural}.${GROUP}`;
    for (let attempt = 0; !signal.aborted; attempt++) {
      try {
        const { metadata } = await client.request('GET', pathOf(CRDS, undefined, crd), { signal });
        return metadata.deletionTimestamp !== undefined;
      } catch (error) {
        if (hasStatus(error, 404)) return true;
        if (hasStatus(error, 403)) {
          this.#warnOfMissingRight(crd);
          return false;
        }
        log.warn({ crd, error: messageOf(error) }, 'cannot tell whether the CRD is being deleted; removals wait');
        await pause(backoff(attempt, 100, 5000), signal);
      }
    }
    return true;
  }

  #warnOfMissingRight(crd: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#context.log.warn({ crd }, 'may not get the CRD, so deleting it would remove its records; grant that');
  }
}
