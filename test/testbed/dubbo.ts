import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { RecordId } from '../../src/dubbo/identity.js';
import { type DubboVersion, dubboReleases } from './dubbo-releases.js';
import { freePort, scratchFolder, startProcess } from './process.js';

export { type DubboVersion, dubboReleases };

/** Dubbo takes `127.0.0.1` and `localhost` for no host at all, and then listens on every interface. */
export const PROVIDER_HOST = 'provider.test';

export type Protocol = 'tri' | 'dubbo';

/** One of the interfaces in test/dubbo/java/com/example/shop, as exported or as referred to. */
export interface Service {
  interfaceName: string;
  version?: string;
  group?: string;
  /** A consumer uses the first. */
  protocols: Protocol[];
  parameters?: Record<string, string>;
}

export const GREETER: Service = { interfaceName: 'com.example.shop.Greeter', protocols: ['tri'] };

interface ApplicationOptions {
  application: string;
  /** A ZooKeeper or Nacos address, or `N/A`. */
  registry: string;
  furtherRegistries?: string[];
  /** As in its `dubbo.properties`. */
  properties?: Record<string, string>;
  /** The metadata center. The default is the registry. */
  center?: string;
  /** The default is the greeter alone. */
  services?: Service[];
  /** False: it writes nothing to the metadata center. A provider still registers. */
  reports?: boolean;
}

export interface ProviderOptions extends ApplicationOptions {
  /** The default is `remote`. */
  metadataType?: 'remote' | 'local';
  /** The default is `instance`. */
  registerMode?: 'instance' | 'interface' | 'all';
  /** Free ones unless given. */
  ports?: Partial<Record<Protocol, number>>;
}

export interface JvmOptions {
  /** With the optimising compiler and the default collector, for timings. Otherwise it is tuned to start quickly. */
  fullSpeed?: boolean;
  /** The JVM asks no name server, so it knows only these names, each with its IP address. */
  hosts?: Record<string, string>;
  /** In place of the test bed's own. */
  systemProperties?: Record<string, string | number>;
}

/** A JVM with real Dubbo in it, on loopback. It can run any number of applications, and they are cheap once it has run one. */
export async function startDubbo(version: DubboVersion = '3.3.7', options: JvmOptions = {}) {
  const classPath = await dubboReleases[version].install();
  const jvm = startProcess('java', [...jvmFlags(options), '-cp', classPath, 'testbed.Main']);
  const ask = conversationWith(jvm);

  async function start({
    registry,
    center = registry,
    properties = {},
    ...settings
  }: ApplicationOptions & Record<string, unknown>) {
    const defaults = {
      host: PROVIDER_HOST,
      reports: true,
      ports: {},
      services: [],
      references: [],
      furtherRegistries: [],
    };
    const { handle, revisions } = await ask('start', { ...defaults, registry, center, properties, ...settings });
    return { handle, revisions: revisions as string[], stop: async () => void (await ask('stop', handle)) };
  }

  return {
    version,
    pid: jvm.child.pid!,
    log: () => jvm.printed.stderr,
    /** Resolves once it has exported and registered. `revision` is the one that its instance advertises, in its first registry. */
    async provider({ services = [GREETER], ports: given, ...settings }: ProviderOptions) {
      const ports: Partial<Record<Protocol, number>> = {};
      for (const protocol of services.flatMap(({ protocols }) => protocols))
        ports[protocol] ??= given?.[protocol] ?? (await freePort());
      const { handle, revisions, stop } = await start({
        metadataType: 'remote',
        registerMode: 'instance',
        ...settings,
        services,
        ports,
      });
      /** As QoS does. `pattern` is a regular expression for service keys. */
      const setOnline = (pattern: string, online: boolean) => ask('setOnline', { handle, services: pattern, online });
      return { host: PROVIDER_HOST, ports, revision: revisions.at(0), revisions, setOnline, stop };
    },
    /** It starts with no cache, whether or not there is a provider, and finds providers by application only. */
    async consumer({ services = [GREETER], ...settings }: ApplicationOptions) {
      const { handle, stop } = await start({ ...settings, references: services });
      const call = (argument: string, service = services[0]): Promise<string> =>
        ask('call', { handle, reference: services.indexOf(service), argument });
      return { call, stop };
    },
    /** What Dubbo's MetadataReport finds for each record, parsed into Dubbo's model and written out again. */
    read: (center: string, records: RecordId[]): Promise<(string | null)[]> => ask('read', { center, records }),
    /** Stores provider definitions, one JSON record a line, one after another on one connection. */
    storeDefinitions: (center: string, file: string): Promise<{ definitions: number; milliseconds: number }> =>
      ask('storeDefinitions', { center, file }),
    /** Has one application for each name add itself to a mapping, all at once. Dubbo's own pause before it starts over is 5 s. */
    addNames: (
      center: string,
      interfaceName: string,
      names: string[],
      restartAfterMs = 5000,
    ): Promise<{ attempts: number; restarts: number; milliseconds: number }> =>
      ask('addNames', { center, interfaceName, names, restartAfterMs }),
    /** Kills it, so its instances stay registered until their sessions end. */
    stop: () => jvm.stop(),
  };
}

export type Dubbo = Awaited<ReturnType<typeof startDubbo>>;

export function jvmFlags({ fullSpeed, hosts, systemProperties }: JvmOptions = {}) {
  const home = scratchFolder('dubbo');
  const addresses = { [PROVIDER_HOST]: '127.0.0.1', localhost: '127.0.0.1', [hostname()]: '127.0.0.1', ...hosts };
  const lines = Object.entries(addresses).map(([name, address]) => `${address} ${name}\n`);
  writeFileSync(join(home, 'hosts'), lines.join(''));
  const properties = {
    'user.home': home,
    'java.io.tmpdir': home,
    'file.encoding': 'UTF-8',
    'org.slf4j.simpleLogger.defaultLogLevel': 'warn',
    // It would warn, again and again, that every interface is ignored.
    'org.slf4j.simpleLogger.log.org.apache.dubbo.common.utils.NetUtils': 'error',
    // These four keep it on loopback.
    'jdk.net.hosts.file': join(home, 'hosts'),
    'java.net.preferIPv4Stack': true,
    'dubbo.network.interface.ignored': '.*',
    'dubbo.application.qos-enable': false,
    // With these two, a consumer can learn of a provider's services only from the metadata center.
    'dubbo.application.service-discovery.migration': 'FORCE_APPLICATION',
    'dubbo.application.enable-file-cache': false,
    'dubbo.service.shutdown.wait': 1,
    // Nacos's client allows a JVM five requests a second for each config, which would make our applications take turns.
    limitTime: 1_000_000,
    ...systemProperties,
  };
  const quickStart = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];
  return [
    '-XX:-UsePerfData',
    ...(fullSpeed ? [] : quickStart),
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
  ];
}

/** Sends requests to testbed.Main. Addresses travel this way too, so no password is on a command line. */
function conversationWith(jvm: ReturnType<typeof startProcess>) {
  const waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
  const ended = jvm.exited.then(() => Promise.reject(new Error(`the JVM has ended:\n${jvm.output().slice(-4000)}`)));
  ended.catch(() => undefined);
  createInterface(jvm.child.stdout!)
    // The JVM prints its own warnings on standard output.
    .on('line', (line) => line.startsWith('{') && waiting.get(JSON.parse(line).id)?.(JSON.parse(line)));

  return (command: string, argument: unknown) => {
    const id = waiting.size;
    const answered = new Promise<ReturnType<typeof JSON.parse>>((resolve, reject) =>
      waiting.set(id, ({ result, error }) => (error ? reject(new Error(error)) : resolve(result))),
    );
    jvm.child.stdin!.write(`${JSON.stringify({ id, command, argument })}\n`);
    return Promise.race([answered, ended]);
  };
}
