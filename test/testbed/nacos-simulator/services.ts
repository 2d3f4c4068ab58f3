import { EventEmitter } from 'node:events';

export interface Instance {
  ip: string;
  port: number;
  enabled?: boolean;
  healthy?: boolean;
  clusterName?: string;
  metadata?: Record<string, string>;
}

export interface ServiceId {
  namespace: string;
  groupName: string;
  serviceName: string;
}

const keyOf = ({ namespace, groupName, serviceName }: ServiceId) => [namespace, groupName, serviceName].join('@@');

export const isSameService = (one: ServiceId, other: ServiceId) => keyOf(one) === keyOf(other);

/** The naming service. Each owner, such as a connection, has one set of instances in a service. */
export class Services extends EventEmitter<{ change: [service: ServiceId] }> {
  readonly #services = new Map<string, { id: ServiceId; byOwner: Map<string, Instance[]> }>();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  /** A service stays listed after its last instance has gone. */
  set({ namespace, groupName, serviceName }: ServiceId, owner: string, instances: Instance[]) {
    const id = { namespace, groupName, serviceName };
    const service = this.#services.get(keyOf(id)) ?? { id, byOwner: new Map() };
    this.#services.set(keyOf(id), service);
    service.byOwner.set(owner, instances);
    this.emit('change', id);
  }

  dropOwner(owner: string) {
    for (const { id, byOwner } of this.#services.values()) if (byOwner.delete(owner)) this.emit('change', id);
  }

  clear() {
    this.#services.clear();
  }

  all(namespace: string) {
    return [...this.#services.values()].map(({ id }) => id).filter((id) => id.namespace === namespace);
  }

  names(namespace: string, groupName: string) {
    return this.all(namespace).flatMap((id) => (id.groupName === groupName ? [id.serviceName] : []));
  }

  instances(id: ServiceId) {
    return [...(this.#services.get(keyOf(id))?.byOwner.values() ?? [])].flat().map((instance) => ({
      weight: 1,
      healthy: true,
      enabled: true,
      ephemeral: true,
      metadata: {},
      ...instance,
      clusterName: instance.clusterName || 'DEFAULT',
      serviceName: `${id.groupName}@@${id.serviceName}`,
    }));
  }

  /** What clients are told of a service: nothing of its disabled instances. */
  info(id: ServiceId) {
    const hosts = this.instances(id).filter(({ enabled }) => enabled);
    const { serviceName: name, groupName } = id;
    return { name, groupName, clusters: '', cacheMillis: 10_000, lastRefTime: Date.now(), hosts };
  }
}
