import type { Command } from 'commander';
import type { CommentedManifest } from '../manifests/write.js';
import { count } from '../support/text.js';
import type { CenterSource } from '../tasks/center/options.js';
import type { ImportOptions } from '../tasks/import.js';
import { addCenterOptions, centerFrom } from './options/center.js';
import { examples, outputOption } from './options/common.js';
import { addFilterOptions } from './options/filters.js';
import { EXIT, exitWith } from './shell/exit.js';
import { note, noteWarnings } from './shell/output.js';
import { withProgress } from './shell/progress.js';

type ImportFlags = CenterSource & Omit<ImportOptions, 'center'> & { readonly output: 'yaml' | 'json' };

export function addImportCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('import')))
    .description("turn a center's records into manifests")
    .option('-n, --namespace <name>', 'the namespace to write into each manifest')
    .option('--output-dir <folder>', 'write each manifest to its own file in this folder')
    .option('--overwrite', 'with --output-dir: replace existing files that differ')
    .addOption(outputOption(['yaml', 'json']))
    .addHelpText(
      'after',
      examples({
        'Import one application into a folder':
          'import --address zookeeper://zk:2181 --application shop --output-dir deploy/dubbo',
        'Import all mappings into one file':
          'import --config application.yml --kind ServiceNameMapping > mappings.yaml',
      }),
    )
    .action(run);
}

async function run(flags: ImportFlags): Promise<void> {
  const { startImport } = await import('../tasks/import.js');
  const { printManifests } = await import('./print/manifests.js');
  const center = await centerFrom(flags);
  const warnings: string[] = [];
  let imported = 0;

  function tally({ manifest: { kind, metadata }, warnings: own }: CommentedManifest): void {
    imported++;
    warnings.push(...own.map((warning) => `${kind}/${metadata.name}: ${warning}`));
  }

  const { leftOut, passedOver } = await withProgress(async (progress) => {
    const started = await startImport({ ...flags, ...progress, center, format: flags.output });
    if (flags.outputDir) for (const manifest of started.manifests) tally(manifest);
    else await printManifests(observed(started.manifests, tally), flags.output);
    return started;
  });
  for (const { what, why } of leftOut) note(`error: ${what} is left out, since ${why}`);
  if (leftOut.length > 0) exitWith(EXIT.findings);
  noteWarnings(warnings);

  const others = passedOver > 0 ? `, and passed over ${count(passedOver, 'value')} that Dubbo did not write` : '';
  note(`Imported ${count(imported, 'record')}${others}.`);
}

function* observed<Item>(items: Iterable<Item>, observe: (item: Item) => void): Generator<Item> {
  for (const item of items) {
    observe(item);
    yield item;
  }
}
