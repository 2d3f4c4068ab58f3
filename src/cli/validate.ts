import type { Command } from 'commander';
import { formatProblem, isError } from '../manifests/problem.js';
import { count } from '../support/text.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, layoutFrom } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import { filenameOption, type ManifestFlags, manifestsFrom, storeOption } from './options/manifests.js';
import { EXIT, exitWith } from './shell/exit.js';
import { print, printJson } from './shell/output.js';
import { withProgress } from './shell/progress.js';

export function addValidateCommand(program: Command): void {
  addCenterOptions(program.command('validate'))
    .description('check manifests for errors, offline')
    .addOption(filenameOption())
    .addOption(storeOption('check keys for this store only (default: zookeeper, redis and nacos)'))
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Check every manifest in a folder': 'validate -f deploy/',
        'Check standard input, with the limits of Nacos on names and sizes':
          'validate -f - --store nacos < greeter.yaml',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & ManifestFlags & OutputFlags & { readonly store?: string }): Promise<void> {
  const { validate } = await import('../tasks/validate.js');
  const center = await layoutFrom(flags);
  const report = await withProgress((progress) => validate({ ...manifestsFrom(flags), ...progress, center }));
  const { valid, checked, passedOver, problems } = report;
  if (!valid) exitWith(EXIT.findings);
  if (flags.output === 'json') {
    printJson(report);
    return;
  }

  for (const problem of problems) print(formatProblem(problem));
  const errors = problems.filter(isError).length;
  const others = passedOver > 0 ? `, ${count(passedOver, 'object')} of other kinds passed over` : '';
  const totals = `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`;
  print(`${count(checked, 'manifest')} checked${others}: ${totals}`);
}
