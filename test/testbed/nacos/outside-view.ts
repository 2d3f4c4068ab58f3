import { createHash } from 'node:crypto';
import { waitFor } from '../process.js';
import type { StoreServer } from '../store-server.js';

/** An instance of a naming service, which for Dubbo is an application or `providers:{interface}:{version}:{group}`. */
export interface Registration {
  serviceName: string;
  groupName?: string;
  clusterName?: string;
  ip: string;
  port: number;
  enabled?: boolean;
  metadata?: Record<string, string>;
}

/** A way into one namespace of a server that shares no code with the store. Keys are `{group}/{dataId}`. */
export interface Backdoor {
  /** What clients are served. */
  cached(key: string): Promise<string | undefined>;
  /** What the database holds. */
  stored(key: string): Promise<string | undefined>;
  publish(key: string, content: string, casMd5?: string): Promise<boolean>;
  delete(key: string): Promise<void>;
  keys(): Promise<string[]>;
  setInstance(instance: Registration & { groupName: string }, present: boolean): Promise<void>;
}

export interface NacosServer extends StoreServer {
  /** A real server lists the change about half a second later. */
  register(instance: Registration): Promise<void>;
  deregister(instance: Registration): Promise<void>;
}

/** What a test does to any Nacos as another client. A change to a config resolves once clients are served it. */
export function outsideView(door: Backdoor) {
  const served = (key: string) =>
    waitFor(`the cache to follow ${key}`, async () => (await door.cached(key)) === (await door.stored(key)));

  return {
    get: door.stored,
    keys: door.keys,
    async put(key: string, value: string) {
      await door.publish(key, value);
      await served(key);
    },
    async delete(key: string) {
      await door.delete(key);
      await served(key);
    },
    async addMappingName(key: string, application: string) {
      const lists = (value?: string) => value?.split(',').includes(application);
      // Unlike a provider it looks again, since the embedded database tells both of two creators that they won.
      await waitFor(`${application} to join ${key}`, async () => {
        const old = await door.cached(key);
        if (lists(old)) return true;
        const ticket = old ? createHash('md5').update(old).digest('hex') : '0';
        const accepted = await door.publish(key, old ? `${old},${application}` : application, ticket);
        return accepted && (old !== undefined || lists(await door.stored(key)));
      });
      await served(key);
    },
    register: (instance: Registration) => door.setInstance({ groupName: 'DEFAULT_GROUP', ...instance }, true),
    deregister: (instance: Registration) => door.setInstance({ groupName: 'DEFAULT_GROUP', ...instance }, false),
  };
}
