import { type Command, Option } from 'commander';
import { InputError } from '../support/errors.js';
import type { CenterSource } from '../tasks/center/options.js';
import { SEVERITIES, type Severity } from '../tasks/doctor/finding.js';
import { addCenterOptions, centerFrom, type RegistryFlags, registryOption } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import { withProgress } from './shell/progress.js';

interface DoctorFlags extends CenterSource, RegistryFlags, OutputFlags {
  readonly severity: Severity;
  readonly interface?: string;
  readonly serviceVersion?: string;
  readonly serviceGroup?: string;
}

const EXAMPLES = {
  'Check a whole center. Nothing is written': 'doctor --address zookeeper://zk:2181',
  'Find out why a consumer has no provider': 'doctor --config application.yml --interface org.example.Greeter',
  'Fail a pipeline on errors only':
    'doctor --address redis://redis:6379 --registry nacos://nacos:8848 --severity error',
};

export function addDoctorCommand(program: Command): void {
  addCenterOptions(program.command('doctor'))
    .description('check a center against live instances; say what to fix')
    .addOption(registryOption())
    .addOption(
      new Option('--severity <level>', 'list, and fail on, findings of this level or higher')
        .choices(SEVERITIES)
        .default('info')
        .conflicts('interface'),
    )
    .option('--interface <name>', 'look for providers of this interface as a consumer does, and show which step fails')
    .option('--service-version <version>', "with --interface: the consumer's version, '' for none (default: any)")
    .option('--service-group <group>', "with --interface: the consumer's group, '' for none (default: any)")
    .addOption(outputOption())
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

async function run(flags: DoctorFlags): Promise<void> {
  const { interface: interfaceName, serviceVersion: version, serviceGroup: group } = flags;
  if (interfaceName === undefined && (version ?? group) !== undefined)
    throw new InputError('--service-version and --service-group work only with --interface');
  const { printFindings, printSteps } = await import('./print/doctor.js');
  const options = { ...flags, center: await centerFrom(flags) };
  if (interfaceName === undefined) {
    const { doctor } = await import('../tasks/doctor/doctor.js');
    printFindings(await withProgress((progress) => doctor({ ...options, ...progress })), flags);
  } else {
    const { findProviders } = await import('../tasks/doctor/find-providers.js');
    const reference = { interfaceName, version, group };
    printSteps(await withProgress((progress) => findProviders({ ...options, ...reference, ...progress })), flags);
  }
}
