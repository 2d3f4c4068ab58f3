import { isObject, type JsonObject } from '../../support/json.js';
import { malformed, refused } from './failures.js';
import type { HttpClient } from './http.js';
import { payloadOf } from './reply.js';
import { hasAdminApi } from './version.js';

export interface NamingQuery {
  readonly namespace: string;
  /** Every group is read. These are read even on a server that does not tell which it has. */
  readonly knownGroups: readonly string[];
  /** A part of each wanted service's name, for the server to narrow its answer by. */
  readonly hint: string;
  readonly wanted: (service: string) => boolean;
}

export interface NamingInstance {
  readonly group: string;
  readonly service: string;
  readonly host: string;
  readonly port: number;
  readonly metadata: Readonly<Partial<Record<string, string>>>;
}

const ACTION = 'list services';
// The server pages a live, unordered set, so a second page could skip a service that is running.
const ONE_PAGE = { pageNo: '1', pageSize: String(2 ** 30) };

/** The instances of the wanted services, from the fullest view that the server has. */
export async function readInstances(http: HttpClient, query: NamingQuery): Promise<NamingInstance[]> {
  const version = await http.version();
  return version ? fromCatalog(http, query, hasAdminApi(version)) : fromClientRoutes(http, query);
}

/** The only routes that show disabled instances, which may well be running, in every cluster. */
async function fromCatalog(http: HttpClient, query: NamingQuery, admin: boolean): Promise<NamingInstance[]> {
  const { namespace, hint, wanted } = query;
  const fields = { ...ONE_PAGE, withInstances: 'true', namespaceId: namespace, serviceNameParam: asPattern(hint) };
  const answer = await http.json(ACTION, {
    path: admin ? '/v3/admin/ns/service/list' : '/v1/ns/catalog/services',
    fields,
  });
  return arrayOf(admin ? objectOf(answer)['pageItems'] : answer)
    .map(objectOf)
    .filter(({ serviceName }) => wanted(String(serviceName)))
    .flatMap(({ groupName, serviceName, clusterMap }) =>
      Object.values(objectOf(clusterMap)).flatMap((hosts) =>
        instancesIn(hosts, String(groupName), String(serviceName)),
      ),
    );
}

async function fromClientRoutes(http: HttpClient, query: NamingQuery): Promise<NamingInstance[]> {
  const groups = new Set([...query.knownGroups, ...(await groupsIn(http, query.namespace))]);
  return (await Promise.all([...groups].map((group) => fromGroup(http, query, group)))).flat();
}

/** None on a server that has no catalog. */
async function groupsIn(http: HttpClient, namespaceId: string): Promise<string[]> {
  const reply = await http.send({ path: '/v1/ns/catalog/services', fields: { ...ONE_PAGE, namespaceId } });
  if (reply.status === 404 || reply.status === 410) return [];
  if (reply.status !== 200) throw refused(ACTION, reply.status);
  return arrayOf(objectOf(payloadOf(reply))['serviceList']).map((service) => String(objectOf(service)['groupName']));
}

async function fromGroup(
  http: HttpClient,
  { namespace, wanted }: NamingQuery,
  group: string,
): Promise<NamingInstance[]> {
  const scope = { namespaceId: namespace, groupName: group };
  const list = await http.json(ACTION, { path: '/v1/ns/service/list', fields: { ...scope, ...ONE_PAGE } });
  const services = arrayOf(objectOf(list)['doms']).map(String).filter(wanted);
  const instances = services.map(async (serviceName) => {
    const fields = { ...scope, serviceName, healthyOnly: 'false' };
    return instancesIn(await http.json(ACTION, { path: '/v1/ns/instance/list', fields }), group, serviceName);
  });
  return (await Promise.all(instances)).flat();
}

/** The server reads the filter as a regular expression. A dot matches whatever we replace, and itself. */
function asPattern(text: string): string {
  return text.replace(/[^\w:-]/gu, '.');
}

function instancesIn(holder: unknown, group: string, service: string): NamingInstance[] {
  return arrayOf(objectOf(holder)['hosts'])
    .map(objectOf)
    .map(({ ip, port, metadata }) => ({
      group,
      service,
      host: String(ip),
      port: Number(port),
      metadata: Object.fromEntries(
        Object.entries(objectOf(metadata ?? {})).map(([name, text]) => [name, String(text)]),
      ),
    }));
}

// An answer of another shape must not pass for an empty registry.
function objectOf(value: unknown): JsonObject {
  if (!isObject(value)) throw malformed(ACTION);
  return value;
}

function arrayOf(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw malformed(ACTION);
  return value;
}
