import { StoreError } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { withinTimeout } from '../timeouts.js';
import { Batcher } from './batcher.js';
import { openCluster } from './cluster.js';
import { nameOf } from './connection.js';
import type { RedisLayout } from './layout.js';
import { type Memory, parseMemory } from './memory.js';
import { Reader } from './reader.js';
import { ignoreRefusal } from './refusal.js';
import type { RedisSettings, Server } from './settings.js';
import { openStandalone, openThroughSentinel, type Topology } from './topology.js';
import { type InvalidationListener, openTracking } from './tracking.js';
import { Writer } from './writer.js';

/** Everything that we hold on one set of masters. */
export interface Session {
  readonly topology: Topology;
  readonly reader: Reader;
  readonly writer: Writer;
  /** The reader for watched keys, which connects when it is first asked for. `undefined` when Redis refuses tracking. */
  trackedReader(): Promise<Reader | undefined>;
  /** Of the master that holds a key. `undefined` when it will not say. */
  memory(key: string): Promise<Memory | undefined>;
}

export interface SessionOptions {
  readonly settings: RedisSettings;
  readonly layout: RedisLayout;
  readonly onInvalidated: InvalidationListener;
  readonly onTrackingRefused: () => void;
}

export async function openSession(server: Server, scope: SessionScope, options: SessionOptions): Promise<Session> {
  const { settings, layout, onInvalidated, onTrackingRefused } = options;
  const topology = await openTopology(server, settings, scope, () => onInvalidated(null));
  let tracked: Promise<Reader | undefined> | undefined;

  async function startTracking(): Promise<Reader | undefined> {
    const peer = { server: nameOf(server), timeoutMs: settings.login.timeoutMs };
    const opening = withinTimeout(scope, peer, () => openTracking(topology, settings.login, scope, onInvalidated));
    const send = await opening.catch((error: unknown) => Promise.reject(scope.abort(StoreError.from(error))));
    if (!send) onTrackingRefused();
    return send && new Reader({ ...topology, send }, layout);
  }

  const memoryReads = new Batcher(Infinity, async (keys: string[], slot) => {
    const info = (await topology.send(slot, ['INFO']).catch(ignoreRefusal)) as Buffer | undefined;
    const memory = info && parseMemory(info.toString());
    return keys.map(() => memory);
  });

  return {
    topology,
    reader: new Reader(topology, layout),
    writer: new Writer(topology, layout),
    trackedReader: () => (tracked ??= startTracking()),
    memory: (key) => memoryReads.add(topology.slotOf(layout.fieldOf(key) === undefined ? key : layout.hash), key),
  };
}

/** `onResharded` is called when the slots of a cluster have moved. */
export function openTopology(
  server: Server,
  settings: RedisSettings,
  scope: SessionScope,
  onResharded: () => void = () => undefined,
): Promise<Topology> {
  const { login, clustered, sentinel } = settings;
  if (clustered) return openCluster(server, login, scope, onResharded);
  if (sentinel) return openThroughSentinel(server, { ...settings, sentinel }, scope);
  return openStandalone(server, login, scope);
}
