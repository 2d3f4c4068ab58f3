import type { Store } from '../stores/contract.js';
import type { ClaimMode } from '../sync/claim.js';
import { type ConvergeAllOptions, type Converged, convergeAll, type UnkeyedClaim } from '../sync/converge-all.js';
import type { Declaration } from './declaration.js';

export interface NamedDeclaration {
  readonly name: string;
  readonly declaration: Declaration;
}

export interface ResourceClaim<Resource = NamedDeclaration> extends UnkeyedClaim {
  readonly resource: Resource;
}

export type ResourceResult = Converged<ResourceClaim>;

/** Makes a store hold what the declarations want. Of two that want different things at one key, the earlier wins. */
export async function applyDeclarations(
  store: Store,
  declarations: readonly NamedDeclaration[],
  options?: ConvergeAllOptions,
): Promise<ResourceResult[]> {
  const { documents, mappings } = claimsOf(declarations, ({ policy }) => {
    if (policy.suspend) return 'keep';
    return policy.driftPolicy === 'Report' ? 'report' : 'enforce';
  });
  const stored = await convergeAll(store, documents, options);
  // A consumer that finds a mapping looks for the metadata at once, so a mapping waits for its record.
  const missing = new Set(stored.filter(({ state }) => state !== 'Synced').map(({ claim }) => claim.resource));
  const due = mappings.map((claim) =>
    claim.mode === 'enforce' && missing.has(claim.resource) ? { ...claim, mode: 'keep' as const } : claim,
  );
  return [...stored, ...(await convergeAll(store, due, options))];
}

/** Removes what the declarations want: mapping names first, and a record only if it is the declared one, unless forced. */
export async function deleteDeclarations(
  store: Store,
  declarations: readonly NamedDeclaration[],
  options: ConvergeAllOptions & { readonly force?: boolean | undefined } = {},
): Promise<ResourceResult[]> {
  const { documents, mappings } = claimsOf(declarations, ({ policy }) =>
    policy.suspend || policy.driftPolicy === 'Report' || policy.deletionPolicy === 'Retain' ? 'keep' : 'release',
  );
  const remove = (claims: readonly ResourceClaim[]): Promise<ResourceResult[]> => {
    const asked = options.force ? claims.map((claim) => ({ ...claim, value: undefined, force: true })) : claims;
    return convergeAll(store, asked, options);
  };
  return [...(await remove(mappings)), ...(await remove(documents))];
}

export function claimsOf<Resource extends NamedDeclaration>(
  declarations: readonly Resource[],
  modeOf: (declaration: Declaration) => ClaimMode,
): Record<'documents' | 'mappings', ResourceClaim<Resource>[]> {
  const claims = declarations.flatMap((resource, index) => {
    const { name, declaration } = resource;
    const { record, mappings, exclusive } = declaration;
    const mode = modeOf(declaration);
    const shared = { claimant: { name, seniority: [index] }, resource, mode };
    // No spread comes first, since V8 would then give each claim a shape of its own.
    return [
      { evicts: exclusive && mode !== 'release' ? ['*'] : undefined, ...record, ...shared },
      ...mappings.map((mapping) => ({ evicts: undefined, ...mapping, ...shared })),
    ];
  });
  return {
    documents: claims.filter(({ id }) => id.kind !== 'mapping'),
    mappings: claims.filter(({ id }) => id.kind === 'mapping'),
  };
}

export function countRecords(declarations: readonly NamedDeclaration[]): number {
  return declarations.reduce((sum, { declaration }) => sum + 1 + declaration.mappings.length, 0);
}
