import type { Declaration } from '../../operator/declaration.js';
import type { Store } from '../../stores/contract.js';
import type { Stance } from '../../sync/claim.js';
import { type ConvergeAllOptions, convergeAll, type Settled, type Wish } from '../../sync/converge-all.js';

export interface NamedDeclaration {
  readonly name: string;
  readonly declaration: Declaration;
}

export interface ResourceWish<Resource = NamedDeclaration> extends Wish {
  readonly resource: Resource;
}

export type Result = Settled<ResourceWish>;

/** Makes a store hold what the declarations want. Of two that want different things at one key, the earlier wins. */
export async function applyDeclarations(
  store: Store,
  declarations: readonly NamedDeclaration[],
  options?: ConvergeAllOptions,
): Promise<Result[]> {
  const { documents, mappings } = wishesOf(declarations, ({ policy }) => {
    if (policy.suspend) return 'keep';
    return policy.driftPolicy === 'Report' ? 'report' : 'enforce';
  });
  const stored = await convergeAll(store, documents, options);
  // A consumer that finds a mapping looks for the metadata at once, so a follower waits for its record.
  const missing = new Set(stored.filter(({ state }) => state !== 'Synced').map(({ wish }) => wish.resource));
  const due = mappings.map((wish) =>
    wish.stance === 'enforce' && missing.has(wish.resource) ? { ...wish, stance: 'keep' as const } : wish,
  );
  return [...stored, ...(await convergeAll(store, due, options))];
}

/** Removes what the declarations want: mapping names first, and a record only if it is the declared one, unless forced. */
export async function deleteDeclarations(
  store: Store,
  declarations: readonly NamedDeclaration[],
  options: ConvergeAllOptions & { readonly force?: boolean | undefined } = {},
): Promise<Result[]> {
  const { documents, mappings } = wishesOf(declarations, ({ policy }) =>
    policy.suspend || policy.driftPolicy === 'Report' || policy.deletionPolicy === 'Retain' ? 'keep' : 'release',
  );
  const remove = (wishes: readonly ResourceWish[]): Promise<Result[]> => {
    const asked = options.force ? wishes.map((wish) => ({ ...wish, value: undefined, force: true })) : wishes;
    return convergeAll(store, asked, options);
  };
  return [...(await remove(mappings)), ...(await remove(documents))];
}

export function wishesOf<Resource extends NamedDeclaration>(
  declarations: readonly Resource[],
  stanceOf: (declaration: Declaration) => Stance,
): Record<'documents' | 'mappings', ResourceWish<Resource>[]> {
  const wishes = declarations.flatMap((resource, index) => {
    const { name, declaration } = resource;
    const { record, followers, exclusive } = declaration;
    const stance = stanceOf(declaration);
    const shared = { claimant: { name, seniority: [index] }, resource, stance };
    return [
      { ...record, ...shared, evicts: exclusive && stance !== 'release' ? ['*'] : undefined },
      ...followers.map((follower) => ({ ...follower, ...shared })),
    ];
  });
  return {
    documents: wishes.filter(({ id }) => id.kind !== 'mapping'),
    mappings: wishes.filter(({ id }) => id.kind === 'mapping'),
  };
}

export function countRecords(declarations: readonly NamedDeclaration[]): number {
  return declarations.reduce((sum, { declaration }) => sum + 1 + declaration.followers.length, 0);
}
