import { Command, Option } from 'commander';
import { InputError } from '../support/errors.js';
import { LEVELS, type Serialization, SERIALIZATIONS } from '../tasks/breaking/rules.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions, optionalCenterFrom, type RegistryFlags, registryOption } from './options/center.js';
import { collect, examples, outputOption } from './options/common.js';
import { addSourceOptions, collectPaths, type SourceFlags, sourceOptionsFrom } from './options/sources.js';
import type { ReportFlags } from './print/breaking/report.js';
import { withProgress } from './shell/progress.js';

interface BreakingFlags extends SourceFlags, Omit<CenterSource, 'set'>, RegistryFlags, ReportFlags {
  readonly against?: string[];
  readonly againstClasspath?: string[];
  readonly allowNew?: boolean;
  readonly consumers?: string[];
  readonly serialization?: Serialization;
  readonly ignore?: string[];
  readonly sourceRoot?: string[];
  readonly listRules?: boolean;
}

const EXAMPLES = {
  'Compare two builds of an API jar': 'breaking target/shop-api.jar --against shop-api-1.4.0.jar',
  'Compare manifests with the main branch, for a pull request':
    'breaking deploy/dubbo --against origin/main -o markdown',
  'Compare a build with a live center, and name the consumers':
    'breaking target/shop.jar --address zookeeper://zk:2181',
  'Accept one change': 'breaking deploy/dubbo --against HEAD --ignore field-removed:org.example.Order.note',
};

export function addBreakingCommand(program: Command): void {
  const command = program
    .command('breaking')
    .description('find breaking API changes, and the consumers they affect')
    .argument(
      '[new...]',
      'the new API: a jar, a folder of classes, a .proto or manifests. Write REVISION:PATH to read it from git',
    )
    .option(
      '--against <old>',
      'the old API, or a git revision such as origin/main; may be repeated (default: the center)',
      collect,
    )
    .option(
      '--against-classpath <paths>',
      'jars and folders that the old API depends on (default: --classpath)',
      collectPaths,
    )
    .option('--allow-new', 'if a path does not exist in the old git revision, treat it as empty')
    .option('--consumers <path>', 'manifests or a Spring Boot jar that declare consumers; may be repeated', collect)
    .addOption(
      new Option('--serialization <name>', 'check for this serialization only (default: both)').choices(SERIALIZATIONS),
    )
    .addOption(
      new Option('--fail-on <level>', 'exit with 1 on a finding of this level or higher')
        .choices([...LEVELS, 'never'])
        .default('error'),
    )
    .option(
      '--ignore <rule[:element]>',
      'leave out these findings; * stands for any characters; may be repeated',
      collect,
    )
    .option(
      '--source-root <folder>',
      'give each finding its file and line in these Java sources; may be repeated',
      collect,
    )
    .option('--list-rules', 'list the rules, and compare nothing');
  addSourceOptions(command);
  // One --set serves the application's jar and --config alike.
  for (const option of addCenterOptions(new Command()).options) if (option.long !== '--set') command.addOption(option);
  command
    .addOption(registryOption())
    .addOption(outputOption(['text', 'json', 'github', 'junit', 'markdown']))
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

async function run(sources: string[], flags: BreakingFlags): Promise<void> {
  const { printReport, printRules } = await import('./print/breaking/report.js');
  if (flags.listRules) {
    printRules(flags);
    return;
  }
  if (sources.length === 0)
    throw new InputError('name the new side: a jar, a folder of classes, a .proto or manifests');
  const { breaking } = await import('../tasks/breaking/breaking.js');
  const set = flags.config && Object.entries(flags.set ?? {}).map((property) => property.join('='));
  const options = {
    ...flags,
    ...sourceOptionsFrom(flags),
    sources,
    sourceRoots: flags.sourceRoot,
    center: await optionalCenterFrom({ ...flags, set }),
  };
  printReport(await withProgress((progress) => breaking({ ...options, ...progress })), flags);
}
