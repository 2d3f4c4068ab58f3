import { type Command, Option } from 'commander';
import { addCenterOptions } from './center/options.js';
import { registryOption } from './center/registry-option.js';
import { SEVERITIES } from './doctor/finding.js';
import type { DoctorOptions } from './doctor/run.js';
import { examples, outputOption } from './shell/options.js';

const EXAMPLES = {
  'Check a whole center': 'doctor --address zookeeper://zk:2181',
  'Why does this consumer find no provider?': 'doctor --config application.yml --interface org.example.Greeter',
  'Fail a pipeline on errors only':
    'doctor --address redis://redis:6379 --registry nacos://nacos:8848 --severity error',
};

export function addDoctorCommand(program: Command): void {
  addCenterOptions(program.command('doctor'))
    .description('check a center against the live instances, and say what to mend; writes nothing')
    .addOption(registryOption())
    .addOption(
      new Option('--severity <level>', 'the least severity to list and to fail on')
        .choices(SEVERITIES)
        .default('info')
        .conflicts('interface'),
    )
    .option('--interface <name>', 'look for providers of this interface as a consumer does, and say where that breaks')
    .option('--service-version <version>', "with --interface: the consumer's version, '' for none (default: any)")
    .option('--service-group <group>', "with --interface: the consumer's group, '' for none (default: any)")
    .addOption(outputOption())
    .addHelpText('after', examples(EXAMPLES))
    .action(async (options: DoctorOptions) => (await import('./doctor/run.js')).doctor(options));
}
