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
  'Two builds of an API jar': 'breaking target/shop-api.jar --against shop-api-1.4.0.jar',
  'Manifests against the main branch, for a pull request': 'breaking deploy/dubbo --against origin/main -o markdown',
  'A build against what is live, with the consumers named': 'breaking target/shop.jar --address zookeeper://zk:2181',
  'Accept one change': 'breaking deploy/dubbo --against HEAD --ignore field-removed:org.example.Order.note',
};

export function addBreakingCommand(program: Command): void {
  const command = program
    .command('breaking')
    .description('find the changes to an API that break its callers, and name those callers')
    .argument('[new...]', 'a jar, a folder of classes, a .proto or manifests, on disk or as REVISION:PATH')
    .option(
      '--against <old>',
      'the old side, or a git revision of the new one; may be repeated (default: the center)',
      collect,
    )
    .option('--against-classpath <paths>', 'what the old side depends on (default: --classpath)', collectPaths)
    .option('--allow-new', 'take a path that the old revision lacks as empty')
    .option('--consumers <path>', 'manifests or a Spring Boot jar that declare consumers; may be repeated', collect)
    .addOption(new Option('--serialization <name>', 'judge by this one (default: by both)').choices(SERIALIZATIONS))
    .addOption(
      new Option('--fail-on <level>', 'the least level that gives exit status 1')
        .choices([...LEVELS, 'never'])
        .default('error'),
    )
    .option(
      '--ignore <rule[:element]>',
      'leave out these findings; * stands for any characters; may be repeated',
      collect,
    )
    .option('--source-root <folder>', 'point findings at the Java sources there; may be repeated', collect)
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
