import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join, posix } from 'node:path';
import { text } from 'node:stream/consumers';
import zk from 'node-zookeeper-client';
import { mavenJars } from './maven.js';
import { freePort, type RunningProcess, scratchFolder, startProcess } from './process.js';
import type { StoreServer } from './store-server.js';

export const zookeeper = mavenJars('ZooKeeper', [
  'org.apache.zookeeper:zookeeper:3.9.6',
  'io.dropwizard.metrics:metrics-core:4.1.12.1',
  'org.xerial.snappy:snappy-java:1.1.10.5',
]);

export interface ZooKeeperOptions {
  /** Further lines of zoo.cfg. */
  config?: string[];
  /** `user:password`, for the test's own client. */
  digest?: string;
  /** With the optimising compiler, for timings. Otherwise it is tuned to start quickly. */
  fullSpeed?: boolean;
}

export type ZooKeeperServer = Awaited<ReturnType<typeof startZooKeeper>>;

export async function startZooKeeper(options: ZooKeeperOptions = {}) {
  return startServer('server.ZooKeeperServerMain', options);
}

/** Three servers. The address names them all; each can be killed and restarted. */
export async function startZooKeeperEnsemble() {
  const ids = [1, 2, 3];
  const peers = await Promise.all(
    ids.map(async (id) => `server.${id}=127.0.0.1:${await freePort()}:${await freePort()}`),
  );
  const config = ['initLimit=60', 'syncLimit=20', ...peers];
  const servers = await Promise.all(ids.map((id) => startServer('server.quorum.QuorumPeerMain', { config }, id)));
  return {
    address: `zookeeper://${servers.map(({ port }) => `127.0.0.1:${port}`).join(',')}`,
    servers,
    stop: async () => void (await Promise.all(servers.map((server) => server.stop()))),
  };
}

async function startServer(mainClass: string, { config = [], digest, fullSpeed }: ZooKeeperOptions, id = 1) {
  const classPath = await zookeeper.install();
  const port = await freePort();
  const folder = scratchFolder('zookeeper');
  const [dataDir, configFile] = [join(folder, 'data'), join(folder, 'zoo.cfg')];
  const listening = [`clientPort=${port}`, 'clientPortAddress=127.0.0.1', 'admin.enableServer=false'];
  const tuning = ['maxClientCnxns=0', 'tickTime=500', 'maxSessionTimeout=60000', 'forceSync=no', 'preAllocSize=1024'];
  const lines = [`dataDir=${dataDir}`, '4lw.commands.whitelist=srvr,mntr,cons', ...listening, ...tuning, ...config];
  writeFileSync(configFile, lines.join('\n'));
  const client = plainClient(port, digest);
  let server: RunningProcess;

  /** Sends one of ZooKeeper's four-letter commands. */
  function ask(word: string, timeoutMs = 30_000) {
    const socket = connect(port, '127.0.0.1').setTimeout(timeoutMs, () => socket.destroy());
    socket.write(word);
    return text(socket);
  }

  async function kill() {
    client.disconnect();
    await server?.stop();
  }

  async function restart({ wiped = false } = {}) {
    await kill();
    if (wiped) rmSync(dataDir, { recursive: true, force: true });
    mkdirSync(dataDir, { recursive: true });
    writeFileSync(join(dataDir, 'myid'), String(id));
    const jvm = [
      '-Xmx512m',
      '-XX:+UseSerialGC',
      '-XX:-UsePerfData',
      ...(fullSpeed ? [] : ['-XX:TieredStopAtLevel=1']),
      '-Dzookeeper.jmx.log4j.disable=true',
    ];
    server = startProcess('java', [...jvm, '-cp', classPath, `org.apache.zookeeper.${mainClass}`, configFile]);
    // A server that is still starting can leave a connection unanswered for good.
    await server.waitUntil('ZooKeeper', async () => (await ask('srvr', 1000)).includes('Mode:'));
  }

  // The transaction id would also count sessions and refused writes.
  async function writeCount() {
    const counts = [...(await ask('mntr')).matchAll(/^zk_cnt_.+_write_per_namespace\s+(\d+)$/gm)];
    return counts.reduce((sum, [, count]) => sum + Number(count), 0);
  }

  await restart();
  const base = { address: `zookeeper://127.0.0.1:${port}`, port, writeCount, kill, restart, stop: kill };
  return { ...({ ...base, ...client.operations } satisfies StoreServer), call: client.call, ask };
}

/** The library as it comes, with none of the store's code. */
function plainClient(port: number, digest: string | undefined) {
  let client: zk.Client | undefined;

  /** Calls a method of the library's client, and gives its callback's results. */
  function call(method: string, ...args: unknown[]) {
    if (!client) {
      client = zk.createClient(`127.0.0.1:${port}`, { sessionTimeout: 60_000 });
      if (digest) client.addAuthInfo('digest', Buffer.from(digest));
      client.once('disconnected', disconnect.bind(undefined, client)).connect();
    }
    return new Promise<unknown[]>((resolve, reject) =>
      client![method](...args, (error, ...results) => (error ? reject(error) : resolve(results))),
    );
  }

  function disconnect(which = client) {
    if (!which) return;
    if (which === client) client = undefined;
    const manager = which['connectionManager'];
    manager.connect = () => undefined;
    manager.socket?.destroy();
  }

  const unless =
    (...names: string[]) =>
    (error: Error) => {
      if (!names.includes(error.name)) throw error;
    };

  async function read(path: string) {
    const found = await call('getData', path).catch(unless('NO_NODE'));
    return found ? { value: String(found[0] ?? ''), version: (found[1] as zk.Stat).version } : undefined;
  }

  async function create(path: string, value: string) {
    try {
      return await call('create', path, Buffer.from(value));
    } catch (error) {
      unless('NO_NODE')(error as Error);
      await call('mkdirp', posix.dirname(path));
      return call('create', path, Buffer.from(value));
    }
  }

  async function keysBelow(path: string): Promise<string[]> {
    const [children, stat] = ((await call('getChildren', path || '/').catch(unless('NO_NODE'))) ?? [[]]) as [
      string[],
      zk.Stat?,
    ];
    const paths = children.map((child) => `${path}/${child}`).filter((child) => child !== '/zookeeper');
    const below = (await Promise.all(paths.map(keysBelow))).flat();
    // Curator leaves its own address in the parents that it makes.
    const holdsValue = stat?.dataLength && (stat.dataLength > 39 || !/^[\d.]+$/.test((await read(path))?.value ?? ''));
    return holdsValue ? [path, ...below] : below;
  }

  const operations = {
    get: async (key: string) => (await read(key))?.value,
    async put(key: string, value: string) {
      const set = () => call('setData', key, Buffer.from(value)).catch(unless('NO_NODE'));
      while (!((await set()) ?? (await create(key, value).catch(unless('NODE_EXISTS')))));
    },
    delete: async (key: string) => void (await call('remove', key).catch(unless('NO_NODE'))),
    keys: () => keysBelow(''),
    async addMappingName(key: string, application: string) {
      for (;;) {
        const old = await read(key);
        if (old?.value.split(',').includes(application)) return;
        const value = old?.value ? `${old.value},${application}` : application;
        const writing = old ? call('setData', key, Buffer.from(value), old.version) : create(key, value);
        if (await writing.catch(unless('BAD_VERSION', 'NODE_EXISTS', 'NO_NODE'))) return;
      }
    },
  };
  return { call, disconnect: () => disconnect(), operations };
}
