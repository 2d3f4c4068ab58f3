import { Command } from 'commander';
import { addApplyCommand } from './apply.js';
import { addBreakingCommand } from './breaking.js';
import { addCompletionCommand } from './completion.js';
import { addCopyCommand } from './copy.js';
import { addCrdsCommand } from './crds.js';
import { addDeleteCommand } from './delete.js';
import { addDiffCommand } from './diff.js';
import { addDoctorCommand } from './doctor.js';
import { addGenerateCommand } from './generate.js';
import { addGetCommand } from './get.js';
import { addImportCommand } from './import.js';
import { addOperatorCommand } from './operator.js';
import { collect } from './options/common.js';
import { addPruneCommand } from './prune.js';
import { addReleaseCommand } from './release.js';
import { addRenderCommand } from './render.js';
import { addResolveCommand } from './resolve.js';
import { addSchemaCommand } from './schema.js';
import { loadPlugins } from './shell/plugins.js';
import { addValidateCommand } from './validate.js';
import manifest from '../../package.json' with { type: 'json' };

/** Each adds one command, and loads what does the work with `import()`, so that the others start without it. */
const COMMANDS_BY_JOB: Readonly<Record<string, readonly ((program: Command) => void)[]>> = {
  'Review API changes before they ship:': [
    addGenerateCommand,
    addBreakingCommand,
    addValidateCommand,
    addRenderCommand,
  ],
  'Keep records from being lost:': [
    addImportCommand,
    addDiffCommand,
    addApplyCommand,
    addOperatorCommand,
    addCrdsCommand,
    addReleaseCommand,
  ],
  'Find out why a consumer has no provider:': [addDoctorCommand, addGetCommand, addResolveCommand],
  'Clean up or move a center:': [addPruneCommand, addDeleteCommand, addCopyCommand],
  'Get help in your editor and shell:': [addSchemaCommand, addCompletionCommand],
};

export function createProgram(): Command {
  const program = new Command('dubbo-metadata')
    .description("Keeps Apache Dubbo's metadata center in step with declared resources.")
    .version(manifest.version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'show this help')
    .option('--plugin <module>', 'load a module that adds a store; may be repeated', collect)
    .configureHelp({ showGlobalOptions: true, minWidthToWrap: 30, subcommandTerm: (command) => command.name() })
    .showHelpAfterError('(add --help for usage and examples)')
    .addHelpText('afterAll', '\nExit status: 0 success, 1 differences or findings, 2 the command failed.')
    .exitOverride()
    .hook('preAction', (root) => loadPlugins(root.opts<{ plugin?: string[] }>().plugin ?? []));
  for (const [job, commands] of Object.entries(COMMANDS_BY_JOB)) {
    program.commandsGroup(job);
    for (const addCommand of commands) addCommand(program);
  }
  return program.helpCommand('help [command]', 'show the options and examples of a command');
}
