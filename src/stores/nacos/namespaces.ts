import { isObject } from '../../support/json.js';
import { suggest } from '../../support/suggest.js';
import type { StoreWarning } from '../contract.js';
import { Database } from './database.js';
import { isUnreachable } from './failures.js';
import type { HttpClient } from './http.js';
import { readConfig } from './layout.js';
import type { Settings } from './settings.js';
import { hasAdminApi, keepsPublicApart, type Version } from './version.js';

/** The namespace as this server's config service must be given it, to lead where Dubbo's applications read. */
export function tenantOn(version: Version | undefined, settings: Settings): string {
  return takesPublicLiterally(version, settings) ? 'public' : settings.tenant;
}

function takesPublicLiterally(version: Version | undefined, { publicFollowsServer }: Settings): boolean {
  return publicFollowsServer && keepsPublicApart(version);
}

export interface NamespaceCheck {
  readonly http: HttpClient;
  readonly version: Version | undefined;
  readonly settings: Settings;
  /** The group of definitions. */
  readonly root: string;
}

/** Nacos takes reads and writes in any namespace, so a wrong one fails nothing. What we may not look at gives no warning. */
export async function namespaceWarnings(check: NamespaceCheck): Promise<StoreWarning[]> {
  try {
    const warning = await (takesPublicLiterally(check.version, check.settings) ? recordsInDefault : unlisted)(check);
    return warning ? [warning] : [];
  } catch (error) {
    if (isUnreachable(error)) throw error;
    return [];
  }
}

async function unlisted({ http, version, settings: { tenant } }: NamespaceCheck): Promise<StoreWarning | undefined> {
  if (tenant === '' || tenant === 'public') return undefined;
  const path = hasAdminApi(version) ? '/v3/admin/core/namespace/list' : '/v1/console/namespaces';
  const answer = await http.json('list namespaces', { path });
  if (!Array.isArray(answer)) return undefined;
  const namespaces = answer
    .filter(isObject)
    .map(({ namespace, namespaceShowName }) => ({ id: String(namespace), name: namespaceShowName }));
  const ids = namespaces.map(({ id }) => id);
  if (ids.includes(tenant)) return undefined;

  const problem = `Nacos lists no namespace with the id "${tenant}"`;
  const named = namespaces
    .filter(({ name }) => name === tenant)
    .map(({ id }) => JSON.stringify(id))
    .sort()
    .join(' or ');
  const unless = `If the applications also use "${tenant}" as the id, create a namespace with that id`;
  if (named) {
    return {
      reason: 'UnknownNamespace',
      message: `${problem}; that is the display name of the namespace with the id ${named}`,
      fix: `set namespace to ${named}. ${unless}`,
    };
  }
  const meant = suggest(tenant, ids);
  return {
    reason: 'UnknownNamespace',
    message: `${problem}, so applications may be reading another`,
    fix: `${meant ? `did you mean ${JSON.stringify(meant)}?` : 'check namespace.'} ${unless}`,
  };
}

async function recordsInDefault({ http, version, root }: NamespaceCheck): Promise<StoreWarning | undefined> {
  for await (const page of new Database(http, '', version).pages()) {
    if (!page.some((config) => readConfig(config, config.content ?? '', root))) continue;
    return {
      reason: 'RecordsInDefaultNamespace',
      message:
        'before Nacos 2.5.1, namespace=public is not the default namespace. Records are kept in "public", where applications with that setting read. The default namespace holds Dubbo records too, perhaps from an earlier version of this tool, and those are left as they are',
      fix: 'if the applications set no namespace, drop namespace=public. If they set it, add literal-namespace=true, which ends this warning',
    };
  }
  return undefined;
}
