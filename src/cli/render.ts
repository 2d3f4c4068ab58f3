import type { Command } from 'commander';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, layoutFrom } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import {
  centerNameOption,
  filenameOption,
  type ManifestFlags,
  manifestsFrom,
  storeOption,
} from './options/manifests.js';
import { noteProblems } from './print/problems.js';
import { EXIT, exitWith } from './shell/exit.js';
import { note, print, printJson } from './shell/output.js';
import { withProgress } from './shell/progress.js';

export function addRenderCommand(program: Command): void {
  addCenterOptions(program.command('render'))
    .description('print the keys and values of manifests, offline')
    .addOption(filenameOption())
    .addOption(storeOption('the kind of store, if you name no center (default: zookeeper)'))
    .addOption(centerNameOption())
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Print the records as Redis would hold them': 'render -f greeter.yaml --store redis',
        'Print them for a center with its own group':
          "render -f deploy/ --address 'zookeeper://zk:2181?group=shop' -o json",
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & ManifestFlags & OutputFlags & { readonly store?: string }): Promise<void> {
  const { render } = await import('../tasks/render.js');
  const center = await layoutFrom(flags);
  const { records, leftOut, warnings } = await withProgress((progress) =>
    render({ ...manifestsFrom(flags), ...progress, center }),
  );
  noteProblems(warnings);
  for (const { resource, record, why } of leftOut) note(`${resource}: ${record} is left out: ${why}`);
  if (leftOut.length > 0) exitWith(EXIT.findings);
  if (flags.output === 'json') printJson({ records });
  else if (records.length > 0) print(records.map(({ key, value }) => `${key}\n${value}`).join('\n\n'));
}
