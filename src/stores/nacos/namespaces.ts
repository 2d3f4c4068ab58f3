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
  return settings.defaultAs === 'public' && keepsPublicApart(version) ? 'public' : settings.tenant;
}

interface Place {
  readonly http: HttpClient;
  readonly version: Version | undefined;
  readonly settings: Settings;
}

/** Nacos takes reads and writes in any namespace, so a wrong one fails nothing. What we may not look at gives no warning. */
export function createNamespaceCheck(place: Place): (root: string) => Promise<StoreWarning[]> {
  // It may have to list a whole namespace, so it is done once for each session.
  let split: Promise<StoreWarning | undefined> | undefined;
  const hasTwoDefaults = place.settings.defaultAs !== undefined && keepsPublicApart(place.version);
  return async (root) => {
    try {
      const warning = await (hasTwoDefaults ? (split ??= recordsInTheOtherDefault(place, root)) : unlisted(place));
      return warning ? [warning] : [];
    } catch (error) {
      if (isUnreachable(error)) throw error;
      return [];
    }
  };
}

async function unlisted({ http, version, settings: { tenant } }: Place): Promise<StoreWarning | undefined> {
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

async function recordsInTheOtherDefault(
  { http, version, settings }: Place,
  root: string,
): Promise<StoreWarning | undefined> {
  const usesPublic = settings.defaultAs === 'public';
  for await (const page of new Database(http, usesPublic ? '' : 'public', version).pages()) {
    if (!page.some((config) => readConfig(config, config.content ?? '', root))) continue;
    const found = usesPublic
      ? 'This address leads to "public". The default one holds Dubbo records too, which are left as they are; earlier versions of this tool wrote there'
      : 'This address leads to the default one, and "public" holds Dubbo records too';
    return {
      reason: 'SplitNamespace',
      message: `before Nacos 2.5.1, "public" and the default namespace are two places. ${found}`,
      fix: 'applications read "public" if they set it or use nacos-client 3: for them, set namespace=public and literal-namespace=true. Otherwise set literal-namespace=false',
    };
  }
  return undefined;
}
