import { Argument, type Command } from 'commander';
import { examples } from './options/common.js';
import { print } from './shell/output.js';

const SHELLS = ['bash', 'zsh', 'fish'] as const;

const EXAMPLES = {
  'Install it for bash, with the bash-completion package':
    'completion bash > ~/.local/share/bash-completion/completions/dubbo-metadata',
  'Install it for zsh, in a folder on your fpath': 'completion zsh > ~/.zsh/completions/_dubbo-metadata',
  'Install it for fish': 'completion fish > ~/.config/fish/completions/dubbo-metadata.fish',
};

export function addCompletionCommand(program: Command): void {
  program
    .command('completion')
    .summary('print a Tab completion script for bash, zsh or fish')
    .description(
      'Print a script that completes commands, options and file names when you press Tab. To try it, run eval "$(dubbo-metadata completion bash)", or the same with zsh. To keep it, create the folder of an example below and save the script there. Save it again after an upgrade.',
    )
    .addArgument(new Argument('<shell>', 'the shell that you use').choices(SHELLS))
    .addHelpText('after', examples(EXAMPLES))
    .action(async (shell: (typeof SHELLS)[number]) => {
      const { completionScript } = await import('./print/completion/script.js');
      print(completionScript(program, shell));
    });
}
