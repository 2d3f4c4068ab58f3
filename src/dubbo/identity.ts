export type Side = 'provider' | 'consumer';

export interface DefinitionId {
  readonly kind: 'definition';
  readonly interfaceName: string;
  readonly version?: string | undefined;
  readonly group?: string | undefined;
  readonly side: Side;
  readonly application: string;
}

export interface AppId {
  readonly kind: 'app';
  readonly application: string;
  readonly revision: string;
}

export interface MappingId {
  readonly kind: 'mapping';
  readonly interfaceName: string;
}

/** What Dubbo knows a record by. Two identities may share one key in a store, so collisions are judged on keys. */
export type RecordId = DefinitionId | AppId | MappingId;

/** Dubbo's `{interface}:{version}:{group}:{side}:{application}`, which Redis and Nacos build on. */
export function colonKey(id: DefinitionId): string {
  return `${id.interfaceName}:${id.version ?? ''}:${id.group ?? ''}:${id.side}:${id.application}`;
}

/** Reads a colon key back, also in the short form of Dubbo 2.7.0 to 2.7.2, where a lone middle field reads as the version. */
export function parseColonKey(key: string): DefinitionId | undefined {
  const [interfaceName, ...middle] = key.split(':');
  const application = middle.pop();
  const side = middle.pop();
  if (!interfaceName || !application || middle.length > 2) return undefined;
  if (side !== 'provider' && side !== 'consumer') return undefined;
  const [version, group] = middle;
  return { kind: 'definition', interfaceName, ...(version && { version }), ...(group && { group }), side, application };
}

/** A record in words, the same in every store. Distinct identities give distinct text. */
export function describeRecord(id: RecordId): string {
  switch (id.kind) {
    case 'definition':
      return `definition ${colonKey(id)}`;
    case 'app':
      return `revision ${id.revision} of ${id.application}`;
    case 'mapping':
      return `mapping ${id.interfaceName}`;
  }
}
