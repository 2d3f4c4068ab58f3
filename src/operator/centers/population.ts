import { isDeepStrictEqual } from 'node:util';

/** Why a resource's records are not known to be in a center. */
export interface Gap {
  /** `new`: a resource that was just created or edited, and has its own `Ready`. `arriving`: one that is being moved there. */
  readonly kind: 'new' | 'arriving' | 'failed';
  readonly reason?: string;
}

/** Which resources' records each center may still lack. It is the source of the condition `Populated`. */
export class Population {
  readonly #onChange: (center: string) => void;
  /** By center, and then by resource. */
  readonly #gaps = new Map<string, Map<string, Gap>>();

  constructor(onChange: (center: string) => void) {
    this.#onChange = onChange;
  }

  /** Replaces all of a resource's gaps, which are given by center. */
  set(resource: string, gaps: ReadonlyMap<string, Gap>): void {
    for (const center of gaps.keys()) if (!this.#gaps.has(center)) this.#gaps.set(center, new Map());
    for (const [center, own] of this.#gaps) {
      const gap = gaps.get(center);
      if (isDeepStrictEqual(own.get(resource), gap)) continue;
      if (gap) own.set(resource, gap);
      else own.delete(resource);
      if (own.size === 0) this.#gaps.delete(center);
      this.#onChange(center);
    }
  }

  /**
   * What a center waits for; undefined when it lacks nothing. One that `wasPopulated` stays so through everyday creations
   * and edits, each of which would otherwise cost two writes to its status.
   */
  awaited(center: string, wasPopulated: boolean): string | undefined {
    let example: [string, Gap] | undefined;
    for (const [resource, gap] of this.#gaps.get(center) ?? []) {
      if (gap.kind === 'new' && wasPopulated) continue;
      if (gap.kind !== 'failed') return 'records are still being verified';
      if (!example || resource < example[0]) example = [resource, gap];
    }
    return (
      example && `${example[0]} is not verified there (${example[1].reason ?? ''}); kubectl get dubbo -A lists all`
    );
  }
}
