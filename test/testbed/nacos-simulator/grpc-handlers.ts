import { isLegal } from './configs.js';
import { type Instance, isSameService, type ServiceId } from './services.js';
import type { State } from './state.js';

interface ConfigName {
  dataId: string;
  group: string;
  tenant?: string;
}

/** The members of all requests together; each handler reads its own. */
export interface Request extends ConfigName, ServiceId {
  content?: string;
  casMd5?: string;
  listen: boolean;
  configListenContexts: (ConfigName & { md5: string })[];
  type: string;
  instance: Instance;
  instances: Instance[];
  subscribe: boolean;
  pageNo: number;
  pageSize: number;
}

type Handler = (request: Request) => [type: string, body?: object];

export const failure = (errorCode: number, message: string) => ({ resultCode: 500, errorCode, message });

/** Serves one registered connection until `end` is called. */
export function serveConnection(state: State, id: string, push: (type: string, body: object) => void) {
  const { configs, services } = state;
  const listens = new Map<string, ConfigName>();
  let subscriptions: ServiceId[] = [];

  function onConfigChange(path: string) {
    const name = listens.get(path);
    if (name) push('ConfigChangeNotifyRequest', { ...name, tenant: name.tenant || undefined });
  }

  function onServiceChange(service: ServiceId) {
    if (!subscriptions.some((other) => isSameService(other, service))) return;
    push('NotifySubscriberRequest', { ...service, serviceInfo: services.info(service) });
  }

  const handlers: Record<string, Handler> = {
    HealthCheckRequest: () => ['HealthCheckResponse'],

    ConfigQueryRequest(request) {
      if (configs.isLocked()) return ['ConfigQueryResponse', failure(400, 'requested file is being modified')];
      const config = configs.cache.get(configs.pathOf(request));
      if (!config) return ['ConfigQueryResponse', failure(300, 'config data not exist')];
      const { content, md5, modifyTime } = config;
      return ['ConfigQueryResponse', { content, md5, contentType: 'text', lastModified: modifyTime }];
    },

    ConfigPublishRequest(request) {
      if (!isLegal(request) || !request.content?.trim()) return ['ErrorResponse', failure(400, 'Param check invalid')];
      // Before 2.3.2, the embedded database reports success for a write that its condition stopped.
      const told = configs.publish(configs.pathOf(request), request.content, request.casMd5) || !state.isFrom('2.3.2');
      return ['ConfigPublishResponse', told ? {} : failure(500, 'Cas publish fail, server md5 may have changed.')];
    },

    ConfigRemoveRequest(request) {
      configs.delete(configs.pathOf(request));
      return ['ConfigRemoveResponse'];
    },

    ConfigBatchListenRequest({ listen, configListenContexts }) {
      const changedConfigs = configListenContexts.flatMap(({ dataId, group, tenant, md5 }) => {
        const name = { dataId, group, tenant };
        if (listen) listens.set(configs.pathOf(name), name);
        else listens.delete(configs.pathOf(name));
        return listen && md5 !== configs.cachedMd5(configs.pathOf(name)) ? [name] : [];
      });
      return ['ConfigChangeBatchListenResponse', { changedConfigs }];
    },

    InstanceRequest(request) {
      services.set(request, id, request.type === 'registerInstance' ? [request.instance] : []);
      return ['InstanceResponse', { type: request.type }];
    },

    BatchInstanceRequest(request) {
      services.set(request, id, request.instances);
      return ['BatchInstanceResponse', { type: request.type }];
    },

    ServiceQueryRequest: (request) => ['QueryServiceResponse', { serviceInfo: services.info(request) }],

    SubscribeServiceRequest(request) {
      subscriptions = subscriptions.filter((other) => !isSameService(other, request));
      if (request.subscribe) subscriptions.push(request);
      return ['SubscribeServiceResponse', { serviceInfo: services.info(request) }];
    },

    ServiceListRequest({ namespace, groupName, pageNo, pageSize }) {
      const names = services.names(namespace, groupName);
      const serviceNames = names.slice((pageNo - 1) * pageSize, pageNo * pageSize);
      return ['ServiceListResponse', { count: names.length, serviceNames }];
    },
  };

  configs.on('change', onConfigChange);
  services.on('change', onServiceChange);
  return {
    handlers,
    listens,
    push,
    end() {
      configs.off('change', onConfigChange);
      services.off('change', onServiceChange);
      services.dropOwner(id);
    },
  };
}
