import { type Command, InvalidArgumentError, Option } from 'commander';
import { displayAddress } from '../dubbo/address.js';
import type { ClusterChoice } from '../kube/kubeconfig.js';
import type { DefaultCenter } from '../operator/centers/default-center.js';
import { InputError } from '../support/errors.js';
import { isObject, parseJson } from '../support/json.js';
import type { Logger } from '../support/log.js';
import { parseDuration } from '../support/timing.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions } from './options/center.js';
import { addClusterOptions } from './options/cluster.js';
import { collect, examples } from './options/common.js';

interface OperatorFlags extends CenterSource, ClusterChoice {
  readonly operatorNamespace?: string;
  readonly registry?: readonly string[];
  readonly centerSpec?: string;
  readonly namespace?: readonly string[];
  readonly selector?: string;
  readonly centerSelector?: string;
  readonly leaderElect: boolean;
  readonly leaderElectionId?: string;
  readonly leaderElectLeaseDuration: number;
  readonly watchTimeout: number;
  readonly metricsBindAddress: string;
  readonly healthProbeBindAddress: string;
  readonly logLevel: string;
}

const EXAMPLES = {
  'Sync to the MetadataCenters in the cluster': 'operator --kubeconfig ~/.kube/config',
  'Also register this address as the MetadataCenter "default"': 'operator --address zookeeper://zk:2181',
  'Run as one of several replicas, for some of the resources only':
    'operator --leader-elect --namespace shop --selector tier=edge',
};

export function addOperatorCommand(program: Command): void {
  const command = addClusterOptions(program.command('operator'))
    .description('keep centers in step with Kubernetes resources')
    .option(
      '--operator-namespace <name>',
      "the namespace of the Secrets and the Lease (default: the context's or the pod's namespace)",
    );
  addCenterOptions(command)
    .option(
      '--registry <url>',
      "the default center's registry, or N/A for none; may be repeated (default: all registries in --config, else the center's own server)",
      collect,
    )
    .option('--center-spec <json>', "more fields for the default center's spec, such as credentialsSecretRef or access")
    .option('-n, --namespace <names>', 'manage only these namespaces; may be repeated', collect)
    .option('-l, --selector <labels>', 'manage only the resources with these labels')
    .option('--center-selector <labels>', 'sync only to the MetadataCenters with these labels')
    .option(
      '--leader-elect [true|false]',
      'work only while holding a Lease; needed for more than one replica',
      parseSwitch,
      false,
    )
    .option('--leader-election-id <name>', 'the name of the Lease (default: one for each shard)')
    .addOption(
      durationOption(
        '--leader-elect-lease-duration <time>',
        'how long a standby replica waits for a leader that stops renewing the Lease',
        '15s',
      ),
    )
    .addOption(
      durationOption(
        '--watch-timeout <time>',
        'the operator replaces a silent Kubernetes watch within about twice this time',
        '1m',
      ),
    )
    .option('--metrics-bind-address <address>', 'where to serve /metrics; 0 turns it off', ':8080')
    .option('--health-probe-bind-address <address>', 'where to serve /healthz and /readyz; 0 turns it off', ':8081')
    .addOption(
      new Option('--log-level <level>', 'log messages of this level or higher')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

function parseSwitch(text: string): boolean {
  if (text !== 'true' && text !== 'false') throw new InvalidArgumentError('Write true or false.');
  return text === 'true';
}

function durationOption(flags: string, description: string, preset: string): Option {
  const parse = (text: string): number => {
    const ms = parseDuration(text) ?? 0;
    if (ms < 1000 || ms > 3_600_000) throw new InvalidArgumentError('Write a time from 1s to 1h, such as 15s.');
    return ms;
  };
  return new Option(flags, description).argParser(parse).default(parse(preset), preset);
}

async function run(flags: OperatorFlags): Promise<void> {
  const [{ default: pino }, { Operator }, { parseBindAddress }, { tuneV8ForOperator }] = await Promise.all([
    import('pino'),
    import('../operator/operator.js'),
    import('../operator/endpoints.js'),
    import('./shell/v8-flags.js'),
  ]);
  tuneV8ForOperator();

  const shutdown = new AbortController();
  // Only the first signal is caught, so a second one ends the process at once.
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => shutdown.abort());

  const log = pino({
    level: flags.logLevel,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
  const namespaces = [...new Set(flags.namespace?.flatMap((list) => list.split(',')))].filter(Boolean);
  const operator = new Operator({
    kubeconfig: flags.kubeconfig,
    context: flags.context,
    operatorNamespace: flags.operatorNamespace,
    shard: { namespaces, selector: flags.selector, centerSelector: flags.centerSelector },
    defaultCenter: await defaultCenterFrom(flags, log),
    election: flags.leaderElect
      ? { id: flags.leaderElectionId, leaseDurationMs: flags.leaderElectLeaseDuration }
      : undefined,
    watchTimeoutMs: flags.watchTimeout,
    metricsAddress: parseBindAddress(flags.metricsBindAddress),
    probeAddress: parseBindAddress(flags.healthProbeBindAddress),
    log,
  });
  await operator.run(shutdown.signal);
}

async function defaultCenterFrom(flags: OperatorFlags, log: Logger): Promise<DefaultCenter | undefined> {
  const { findCenter } = await import('../tasks/center/resolve.js');
  const center = await findCenter(flags);
  if (!center) {
    if (flags.centerSpec ?? flags.registry)
      throw new InputError('--center-spec and --registry need --address or --config');
    return undefined;
  }
  const extras = parseJson(flags.centerSpec ?? '{}');
  if (!isObject(extras)) throw new InputError('--center-spec must be a JSON object, such as {"retryTimes":10}');

  log.info({ address: displayAddress(center.address), from: center.reason }, 'default center');
  for (const text of center.notes ?? []) log.warn({}, text);
  const { defaultCenterOf } = await import('../operator/centers/default-center.js');
  const { namedRegistries } = await import('../tasks/center/registry.js');
  const registries = namedRegistries({ center, registry: flags.registry?.filter(Boolean) });
  for (const each of registries ?? []) if ('unresolved' in each) log.warn({}, each.unresolved);
  return defaultCenterOf(center, registries, extras);
}
