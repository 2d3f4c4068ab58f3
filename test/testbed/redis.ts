import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { Redis } from 'ioredis';
import type { Certificates } from './certificates.js';
import { librariesIn, unpackDebianPackages } from './debian.js';
import { cacheEntry, type Part } from './part.js';
import { freePort, onPath, type RunningProcess, scratchFolder, startProcess, waitFor } from './process.js';
import type { StoreServer } from './store-server.js';

const PACKAGES = ['redis-server', 'redis-tools', 'libjemalloc2', 'liblzf1', 'libatomic1'];
const unpacked = cacheEntry('redis', ...PACKAGES);
const installed = () => onPath('redis-server') ?? onPath('valkey-server');

/** The system's own server if there is one; otherwise Debian's, unpacked into the cache without installing it. */
export const redis: Part<{ program: string; env?: NodeJS.ProcessEnv }> = {
  name: 'Redis',
  missing: () =>
    installed() || onPath('apt-get')
      ? undefined
      : 'redis-server is not on PATH; install Redis or Valkey (`brew install redis`, or `dnf install valkey`)',
  async install() {
    const program = installed();
    if (program) return { program };
    const folder = await unpacked.ensure((folder) => unpackDebianPackages(folder, PACKAGES));
    return { program: join(folder, 'usr/bin/redis-server'), env: { LD_LIBRARY_PATH: librariesIn(folder).join(':') } };
  },
};

export interface RedisOptions {
  /** Redis unless given. */
  product?: typeof redis;
  /** Further lines of redis.conf, such as `user dubbo on >secret ~* +@all`. */
  config?: string[];
  /** The default user's password. The address does not include it. */
  password?: string;
  /** Serves TLS only, and asks clients for a certificate. */
  tls?: Certificates;
}

export type RedisServer = Awaited<ReturnType<typeof startRedis>>;

export async function startRedis(options: RedisOptions = {}) {
  const durable = ['appendonly yes', 'appendfsync no', 'auto-aof-rewrite-percentage 0', 'save ""'];
  const node = await startNode({ ...options, config: [...durable, ...(options.config ?? [])] });
  const address = `${options.tls ? 'rediss' : 'redis'}://127.0.0.1:${node.port}`;
  return { ...node, ...storeServer(address, [node], (use) => node.withClient(use)) };
}

/** Three masters, with no replicas until `addReplica`. */
export async function startRedisCluster(options: RedisOptions = {}) {
  const busPorts = [await freePort(), await freePort(), await freePort()];
  const clustered = [
    'cluster-enabled yes',
    'cluster-announce-ip 127.0.0.1',
    ...replicating(options.password),
    ...(options.config ?? []),
  ];
  const startMember = (busPort: number) =>
    startRedis({ ...options, config: [`cluster-port ${busPort}`, ...clustered] });
  const nodes = await Promise.all(busPorts.map(startMember));

  async function form() {
    for (const [index, node] of nodes.entries()) {
      await node.call('CLUSTER', 'ADDSLOTSRANGE', index * 5462, Math.min(16383, index * 5462 + 5461));
      await node.call('CLUSTER', 'MEET', '127.0.0.1', nodes[0].port, busPorts[0]);
    }
  }

  async function settle() {
    for (const node of nodes) {
      await waitFor('the cluster', async () => String(await node.call('CLUSTER', 'INFO')).includes('cluster_state:ok'));
    }
  }

  async function onOwner<T>(use: (client: Redis) => Promise<T>, node = nodes[0]): Promise<T> {
    return node.withClient(use).catch((error) => {
      const owner = nodes.find(({ port }) => /^MOVED /.test(error.message) && error.message.endsWith(`:${port}`));
      return owner ? onOwner(use, owner) : Promise.reject(error);
    });
  }

  await form();
  await settle();
  const server = storeServer(`${nodes[0].address}?cluster=true&backup=127.0.0.1:${nodes[1].port}`, nodes, onOwner);
  return {
    ...server,
    nodes,
    async addReplica(master: RedisServer) {
      const replica = await startMember(await freePort());
      const id = String(await master.call('CLUSTER', 'MYID'));
      for (const [index, { port }] of nodes.entries())
        await replica.call('CLUSTER', 'MEET', '127.0.0.1', port, busPorts[index]);
      nodes.push(replica);
      await waitFor('the replica to meet its master', () => replica.call('CLUSTER', 'REPLICATE', id));
      await replicaOnline(master);
      await settle();
      return replica;
    },
    async restart({ wiped = false } = {}) {
      await server.restart({ wiped });
      if (wiped) await form();
      await settle();
    },
  };
}

/** A master, its replica and one sentinel. The address names the sentinel, and none of the passwords. */
export async function startRedisSentinel({ password, sentinelPassword }: Record<string, string | undefined> = {}) {
  const config = replicating(password);
  const first = await startRedis({ password, config });
  const nodes = [first, await startRedis({ password, config: [...config, `replicaof 127.0.0.1 ${first.port}`] })];
  await replicaOnline(first);
  const monitoring = [`monitor dubbo 127.0.0.1 ${first.port} 1`, ...(password ? [`auth-pass dubbo ${password}`] : [])];
  const sentinel = await startNode(
    { password: sentinelPassword, config: monitoring.map((line) => `sentinel ${line}`) },
    '--sentinel',
  );

  async function master() {
    const [, port] = (await sentinel.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', 'dubbo')) as string[];
    return nodes.find((node) => node.port === Number(port))!;
  }

  const address = `redis://127.0.0.1:${sentinel.port}?sentinel-master=dubbo`;
  const server = storeServer(address, nodes, async (use) => (await master()).withClient(use));
  return {
    ...server,
    port: sentinel.port,
    nodes,
    sentinel,
    master,
    keys: async () => (await master()).keys(),
    writeCount: async () => (await master()).writeCount(),
    stop: async () => void (await Promise.all([sentinel.kill(), server.stop()])),
    /** Promotes the replica, and resolves once the sentinel names it. */
    async failover() {
      const old = await master();
      await waitFor('a replica fit to promote', () => sentinel.call('SENTINEL', 'FAILOVER', 'dubbo'));
      await waitFor('the new master', async () => (await master()) !== old);
    },
  };
}

function replicating(password: string | undefined) {
  return ['repl-diskless-sync-delay 0', ...(password ? [`masterauth ${password}`] : [])];
}

function replicaOnline(master: RedisNode) {
  return waitFor('the replica', async () => String(await master.call('INFO', 'replication')).includes('state=online'));
}

type RedisNode = Awaited<ReturnType<typeof startNode>>;

async function startNode({ product = redis, config = [], password, tls }: RedisOptions, ...flags: string[]) {
  const { program, env } = await product.install();
  const port = await freePort();
  const folder = join(scratchFolder('redis'), 'data');
  const configFile = join(folder, 'redis.conf');
  const lines = ['bind 127.0.0.1', `dir "${folder}"`, ...config, ...(tls ? tlsConfig(port, tls) : [`port ${port}`])];
  if (password) lines.push(`requirepass ${password}`);
  const identity: ConnectionOptions | undefined = tls && {
    ca: tls.ca.cert,
    cert: tls.client.cert,
    key: tls.client.key,
  };
  const idle: Redis[] = [];
  let server: RunningProcess;

  /** Lends a connection that nobody else is using, as WATCH needs. */
  async function withClient<T>(use: (client: Redis) => Promise<T>) {
    const settings = { password, tls: identity, retryStrategy: () => null, enableReadyCheck: false };
    let client = idle.pop();
    if (client?.status !== 'ready') client = new Redis(port, '127.0.0.1', settings).on('error', () => undefined);
    try {
      return await use(client);
    } finally {
      idle.push(client);
    }
  }

  const call = (command: string, ...args: (string | number)[]) => withClient((client) => client.call(command, args));

  async function kill() {
    for (const client of idle.splice(0)) client.disconnect();
    await server?.stop();
  }

  async function restart({ wiped = false } = {}) {
    await kill();
    if (wiped) {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder);
      writeFileSync(configFile, `${lines.join('\n')}\n`);
    }
    server = startProcess(program, [configFile, ...flags], { env });
    await server.waitUntil('Redis', () => call('PING'));
  }

  await restart({ wiped: true });
  return { port, call, withClient, kill, restart };
}

function tlsConfig(port: number, { ca, server }: Certificates) {
  const files = { 'ca-cert': ca.certFile, cert: server.certFile, key: server.keyFile };
  const paths = Object.entries(files).map(([name, path]) => `tls-${name}-file "${path}"`);
  return ['port 0', `tls-port ${port}`, 'tls-cluster yes', ...paths];
}

function storeServer(address: string, nodes: RedisNode[], withClient: RedisNode['withClient']) {
  const onEach = <T>(act: (node: RedisNode) => Promise<T>) => Promise.all(nodes.map(act));
  const kill = async () => void (await onEach((node) => node.kill()));
  const split = (key: string) => /^(.*?:mapping)#(.*)$/s.exec(key)?.slice(1) ?? [];

  /** Runs the string command, or its hash twin when the key names a field. */
  function send(command: 'GET' | 'SET' | 'DEL', key: string, ...args: string[]) {
    const field = split(key);
    return withClient((client) =>
      field.length > 0 ? client.call(`H${command}`, [...field, ...args]) : client.call(command, [key, ...args]),
    );
  }

  async function keysOf(client: Redis) {
    const keys = (await client.keys('*')).map(async (key) =>
      (await client.type(key)) === 'hash' ? (await client.hkeys(key)).map((field) => `${key}#${field}`) : [key],
    );
    return (await Promise.all(keys)).flat();
  }

  return {
    address,
    port: nodes[0].port,
    get: async (key) => ((await send('GET', key)) as string | null) ?? undefined,
    put: async (key, value) => void (await send('SET', key, value)),
    delete: async (key) => void (await send('DEL', key)),
    keys: async () => (await onEach((node) => node.withClient(keysOf))).flat(),
    addMappingName: (key, application) =>
      withClient(async (client) => {
        const [hash, field] = split(key);
        for (;;) {
          await client.watch(hash);
          const old = await client.hget(hash, field);
          if (old?.split(',').includes(application)) return void (await client.unwatch());
          const value = old ? `${old},${application}` : application;
          if (await client.multi().hset(hash, field, value).exec()) break;
        }
        await client.publish(`${hash}:queues`, field);
      }),
    async writeCount() {
      const reports = await onEach((node) => node.call('INFO', 'persistence'));
      return reports.reduce<number>(
        (sum, info) => sum + Number(/changes_since_last_save:(\d+)/.exec(`${info}`)![1]),
        0,
      );
    },
    kill,
    restart: async (options?: { wiped?: boolean }) => void (await onEach((node) => node.restart(options))),
    stop: kill,
  } satisfies StoreServer;
}
