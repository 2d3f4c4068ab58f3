import { Command } from 'commander';
import { addApplyCommand } from './apply.js';
import { addBreakingCommand } from './breaking.js';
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
const COMMANDS: readonly ((program: Command) => void)[] = [
  addOperatorCommand,
  addCrdsCommand,
  addSchemaCommand,
  addReleaseCommand,
  addGenerateCommand,
  addBreakingCommand,
  addValidateCommand,
  addRenderCommand,
  addDiffCommand,
  addApplyCommand,
  addDeleteCommand,
  addImportCommand,
  addGetCommand,
  addCopyCommand,
  addDoctorCommand,
  addPruneCommand,
  addResolveCommand,
];

export function createProgram(): Command {
  const program = new Command('dubbo-metadata')
    .description("Keeps Apache Dubbo's metadata center in step with declared resources.")
    .version(manifest.version)
    .option('--plugin <module>', 'load a module that adds a store; may be repeated', collect)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for usage and examples)')
    .addHelpText('afterAll', '\nExit status: 0 fine, 1 differences or findings, 2 could not do the job.')
    .exitOverride()
    .hook('preAction', (root) => loadPlugins(root.opts<{ plugin?: string[] }>().plugin ?? []));
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
