import { type Command, Option } from 'commander';
import { count } from '../support/text.js';
import type { GenerateOptions } from '../tasks/generate/generate.js';
import { examples, outputOption } from './options/common.js';
import { addSourceOptions, type SourceFlags, sourceOptionsFrom } from './options/sources.js';
import { EXIT, exitWith } from './shell/exit.js';
import { note, print } from './shell/output.js';

type GenerateFlags = SourceFlags &
  Pick<GenerateOptions, 'namespace' | 'outputDir' | 'check'> & { readonly output: 'yaml' | 'json' };

const DONE = { Missing: 'Created', Differs: 'Updated', Obsolete: 'Removed' } as const;

export function addGenerateCommand(program: Command): void {
  addSourceOptions(program.command('generate'))
    .description('turn jars, class folders or .proto files into manifests')
    .argument('<source...>', 'an API jar, a folder of classes, a Spring Boot jar, or a .proto file or folder')
    .addOption(
      new Option('--side <side>', 'for an API jar or a .proto: whether the application serves it or calls it').choices([
        'provider',
        'consumer',
      ]),
    )
    .option('-n, --namespace <name>', 'the namespace to write into each manifest')
    .option('--output-dir <folder>', 'keep this folder up to date, with one file for each manifest')
    .option('--check', 'with --output-dir: write nothing, and exit with 1 if the files are out of date')
    .addOption(outputOption(['yaml', 'json']))
    .addHelpText(
      'after',
      examples({
        'Write the manifests of a Spring Boot application into a folder':
          'generate target/shop.jar --profile prod --output-dir deploy/dubbo',
        'Fail the build if that folder is out of date':
          'generate target/shop.jar --profile prod --output-dir deploy/dubbo --check',
        'Print the manifests of an API jar':
          "generate shop-api.jar --application shop --interface '*Service' --classpath 'lib/*'",
        'Print the manifests of a Triple service': 'generate greeter.proto --application greeter',
      }),
    )
    .action(run);
}

async function run(sources: string[], flags: GenerateFlags): Promise<void> {
  const { generate } = await import('../tasks/generate/generate.js');
  const { printManifests } = await import('./print/manifests.js');
  const { namespace, outputDir, check, output: format } = flags;
  const report = await generate({ ...sourceOptionsFrom(flags), sources, namespace, outputDir, check, format });
  const { manifests, leftOut, files } = report;

  for (const warning of new Set([...report.warnings, ...manifests.flatMap(({ warnings }) => warnings)]))
    note(`warning: ${warning}`);
  for (const { what, why } of leftOut) note(`error: ${what} is left out, since ${why}`);
  if (leftOut.length > 0) exitWith(EXIT.failed);
  if (outputDir === undefined) await printManifests(manifests, format);
  for (const { path, state } of files) print(`${(check ? state : DONE[state]).padEnd(9)}${path}`);

  if (!check) note(`Generated ${count(manifests.length, 'manifest')}.`);
  else if (files.length > 0)
    note(`Found ${count(files.length, 'stale file')}; run this without --check, and commit the result.`);
  else if (leftOut.length === 0) note(`Checked ${count(manifests.length, 'manifest')}; none is stale.`);
  if (check && files.length > 0) exitWith(EXIT.findings);
}
