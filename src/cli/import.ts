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

  function* toPrint(manifests: Iterable<CommentedManifest>): Generator<CommentedManifest> {
    for (const each of manifests) {
      const { kind, metadata } = each.manifest;
      imported++;
      warnings.push(...each.warnings.map((warning) => `${kind}/${metadata.name}: ${warning}`));
      if (!flags.outputDir) yield each;
    }
  }

  const { leftOut, passedOver } = await withProgress(async (progress) => {
    const started = await startImport({ ...flags, ...progress, center, format: flags.output });
    await printManifests(toPrint(started.manifests), flags.outputDir ? 'yaml' : flags.output);
    return started;
  });
  for (const { what, why } of leftOut) note(`error: ${what} is left out, since ${why}`);
  if (leftOut.length > 0) exitWith(EXIT.findings);
  noteWarnings(warnings);

  const others = passedOver > 0 ? `, and passed over ${count(passedOver, 'value')} that Dubbo did not write` : '';
  note(`Imported ${count(imported, 'record')}${others}.`);
}
