import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../support/timing.js';
import { addCenterOptions } from './center/options.js';
import type { OperatorFlags } from './operator/run.js';
import { collect, examples } from './shell/options.js';

const EXAMPLES = {
  'Sync to the MetadataCenters in the cluster': 'operator --kubeconfig ~/.kube/config',
  'Also register one as the default': 'operator --address zookeeper://zk:2181',
  'Run as one of several replicas of one shard': 'operator --leader-elect --namespace shop --selector tier=edge',
};

export function addOperatorCommand(program: Command): void {
  const command = program
    .command('operator')
    .description('run the controllers; given an address, also register it as the MetadataCenter "default"')
    .option('--kubeconfig <file>', "default: $KUBECONFIG, ~/.kube/config, then the pod's service account")
    .option(
      '--operator-namespace <name>',
      "where Secrets and the Lease are (default: the context's or the pod's namespace)",
    );
  addCenterOptions(command)
    .option('--registry <url>', "the default center's registry, or N/A for none (default: the center's own server)")
    .option(
      '--center-spec <json>',
      "further fields of the default center's spec, such as credentialsSecretRef or access",
    )
    .option('-n, --namespace <names>', 'look after these namespaces only; may be repeated', collect)
    .option('-l, --selector <labels>', 'look after the resources with these labels only')
    .option('--center-selector <labels>', 'know the MetadataCenters with these labels only')
    .option(
      '--leader-elect [true|false]',
      'work only while holding a Lease; needed for more than one replica',
      parseSwitch,
      false,
    )
    .option('--leader-election-id <name>', 'the name of the Lease (default: one for each shard)')
    .addOption(
      durationOption('--leader-elect-lease-duration <time>', 'how long a standby waits for a silent leader', '15s'),
    )
    .addOption(durationOption('--watch-timeout <time>', 'a silent watch is replaced within about twice this', '1m'))
    .option('--metrics-bind-address <address>', 'where to serve /metrics; 0 for nowhere', ':8080')
    .option('--health-probe-bind-address <address>', 'where to serve /healthz and /readyz; 0 for nowhere', ':8081')
    .addOption(
      new Option('--log-level <level>', 'the least level to log')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addHelpText('after', examples(EXAMPLES))
    .action(async (flags: OperatorFlags) => (await import('./operator/run.js')).runOperator(flags));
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
