import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dubboMetadata, folderWith } from '../support/command.js';
import { lacks } from '../testbed/part.js';
import { run } from '../testbed/process.js';
import { fish, zsh, zshSearchPaths } from '../testbed/shells.js';

/** What is typed before Tab, and the arguments that the command is then given. */
const CASES = [
  ['doc', 'doctor'],
  ['--plu', '--plugin'],
  ['--plugin gre', '--plugin|greeter.yaml'],
  ['--plugin store.mjs pru', '--plugin|store.mjs|prune'],
  ['help bre', 'help|breaking'],
  ['completion z', 'completion|zsh'],
  ['crds --dry', 'crds|--dry'],
  ['apply --dry', 'apply|--dry-run'],
  ['apply --dry-run --he', 'apply|--dry-run|--help'],
  ['get -o m', 'get|-o|mermaid'],
  ['breaking -o m', 'breaking|-o|markdown'],
  ['get --output=j', 'get|--output=json'],
  ['get --kind App', 'get|--kind|AppMetadata'],
  ['render --store n', 'render|--store|nacos'],
  ['get --address redis://a:1 --application apply -o m', 'get|--address|redis://a:1|--application|apply|-o|mermaid'],
  ['get --application gre', 'get|--application|gre'],
  ['get gre', 'get|gre'],
  ['apply -f gre', 'apply|-f|greeter.yaml'],
  ['apply -f a.yaml --filename=gre', 'apply|-f|a.yaml|--filename=greeter.yaml'],
  ['apply -f odd', "apply|-f|odd $name's [1].yaml"],
  ['generate a.jar deploy/s', 'generate|a.jar|deploy/shop.jar'],
  ['schema --output-dir de', 'schema|--output-dir|deploy/'],
];

const FILES = { 'greeter.yaml': '', "odd $name's [1].yaml": '', 'deploy/shop.jar': '', 'demo.txt': '' };

/** Starts a shell on a terminal, types each line when it prompts, and prints what the command was given. */
const TYPIST = `zmodload zsh/zpty
zpty shell "\${(q)@}"
for line in "\${(@f)TYPED}"; do
  zpty -r shell screen '*ready>*'
  zpty -w shell "$line"
  zpty -r shell screen '*given <*>*'
  print -r -- "\${\${screen##*given <}%>*}"
done`;

const SET_UPS = [
  { shell: 'bash', how: 'sourced', file: 'script', startUp: 'source ~/script' },
  { shell: 'zsh', how: 'sourced', file: 'script', startUp: 'compinit -uD; source ~/script' },
  { shell: 'zsh', how: 'on the fpath', file: 'more/_dubbo-metadata', startUp: 'fpath+=(~/more); compinit -uD' },
  { shell: 'fish', how: 'in its folder', file: '.config/fish/completions/dubbo-metadata.fish', startUp: '' },
];

describe.skipIf(lacks(zsh, fish))('Tab', () => {
  it.for(SET_UPS)('completes in $shell, with the script $how', async ({ shell, file, startUp }) => {
    const [ourZsh, ourFish] = await Promise.all([zsh.install(), fish.install()]);
    const home = folderWith({
      [file]: (await dubboMetadata(['completion', shell])).stdout,
      'bin/dubbo-metadata': `#!/bin/sh\nIFS='|'; echo "given <$*>"`,
      '.bashrc': `PS1='ready>'; ${startUp}`,
      '.zshenv': `setopt no_global_rcs; ${zshSearchPaths(ourZsh)}`,
      '.zshrc': `PS1='ready>'; setopt no_auto_remove_slash; autoload compinit; ${startUp}`,
      '.config/fish/config.fish': 'function fish_prompt; echo "ready>"; end; set fish_autosuggestion_enabled 0',
      // Without this folder, fish starts to read every manual page.
      '.local/share/fish/generated_completions/none': '',
    });
    chmodSync(join(home, 'bin/dubbo-metadata'), 0o755);
    const env = {
      ...{ HOME: home, ZDOTDIR: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined, XDG_CACHE_HOME: undefined },
      ...{ TERM: 'dumb', LC_ALL: 'C.UTF-8', PATH: join(home, 'bin') + delimiter + process.env.PATH },
      LD_LIBRARY_PATH: [...ourZsh.libraries, ...ourFish.libraries].join(':'),
      TYPED: CASES.map(([typed]) => `dubbo-metadata ${typed}\t`).join('\n'),
    };
    const program = { bash: 'bash', zsh: ourZsh.program, fish: ourFish.program }[shell]!;
    const given = await run(ourZsh.program, ['-c', TYPIST, 'typist', program], { env, cwd: folderWith(FILES) });
    expect(given.trimEnd().split('\n')).toEqual(CASES.map(([, args]) => args));
  });
});
