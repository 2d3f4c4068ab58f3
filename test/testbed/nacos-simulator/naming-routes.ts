import { type Call, GONE, pageOf, type Routes, wrapped } from './routes.js';
import type { State } from './state.js';

export function namingRoutes({ services, isFrom }: State): Routes {
  const serviceOf = ({ namespaceId, groupName, serviceName = '' }: Call['fields']) => ({
    namespace: namespaceId || 'public',
    groupName: groupName || 'DEFAULT_GROUP',
    serviceName,
  });

  /** Every group and cluster, disabled instances too. The name filter is a regular expression. */
  function catalog(fields: Call['fields']) {
    const filter = new RegExp(fields.serviceNameParam ?? '');
    const found = services.all(serviceOf(fields).namespace).filter(({ serviceName }) => filter.test(serviceName));
    const details = found.map((service) => {
      const clusterMap: Record<string, { hosts: object[] }> = {};
      for (const host of services.instances(service)) (clusterMap[host.clusterName] ??= { hosts: [] }).hosts.push(host);
      return { serviceName: service.serviceName, groupName: service.groupName, clusterMap };
    });
    return pageOf(details, fields);
  }

  return {
    'GET /v1/ns/service/list'({ fields }) {
      const { namespace, groupName } = serviceOf(fields);
      const { totalCount, pageItems } = pageOf(services.names(namespace, groupName), fields);
      return { body: { count: totalCount, doms: pageItems } };
    },
    'GET /v1/ns/instance/list': ({ fields }) => ({ body: services.info(serviceOf(fields)) }),
    'GET /v1/ns/catalog/services': ({ fields }) => (isFrom('3') ? GONE : { body: catalog(fields).pageItems }),
    ...(isFrom('3') && { 'GET /v3/admin/ns/service/list': ({ fields }: Call) => wrapped(catalog(fields)) }),
  };
}
