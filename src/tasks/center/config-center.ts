import { displayAddress } from '../../dubbo/address.js';
import { type ConfigCenter, configCenters } from '../../dubbo/config/config-center.js';
import { parseProperties } from '../../dubbo/config/files.js';
import type { Layer, Settings } from '../../dubbo/config/settings.js';
import { InputError, messageOf } from '../../support/errors.js';
import { withStore } from './connect.js';

export interface RemoteConfig {
  /** Highest first. */
  readonly layers: Layer[];
  readonly notes: string[];
}

/** Reads `dubbo.properties` from the config centers that the local settings name. */
export async function readConfigCenters(local: Settings, skip = false): Promise<RemoteConfig> {
  const remote: RemoteConfig = { layers: [], notes: [] };
  for (const { describedAs, required, locate } of configCenters(local)) {
    if (skip) {
      if (required) remote.notes.push(`the config center (${describedAs}) was not read, and may name another center`);
      continue;
    }
    try {
      remote.layers.push(...(await readLayers(locate(), required)));
    } catch (error) {
      const problem = `cannot read the config center (${describedAs}), which may name the center: ${messageOf(error)}`;
      if (required) throw new InputError(`${problem}\nTo go by the files alone, add --skip-config-center.`);
      remote.notes.push(problem);
    }
  }
  return remote;
}

async function readLayers({ address, namespace, files }: ConfigCenter, required: boolean): Promise<Layer[]> {
  if (address.scheme !== 'zookeeper' && address.scheme !== 'nacos') {
    if (required) throw new InputError(`only ZooKeeper and Nacos can be read, not ${address.scheme}`);
    return [];
  }
  return withStore(address, async (store) => {
    const layers: Layer[] = [];
    for (const { group, name } of files) {
      const key =
        address.scheme === 'nacos' ? `${group}/${name}` : `/${namespace}/config/${group}/${name}`.replace(/\/+/g, '/');
      const documents = parseProperties((await store.read(key))?.value ?? '');
      const origin = `${key} of the config center ${displayAddress(address)}`;
      layers.push(...documents.reverse().map((properties) => ({ origin, properties })));
    }
    return layers;
  });
}
