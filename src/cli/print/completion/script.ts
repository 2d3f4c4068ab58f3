import type { Command } from 'commander';
import { bashScript } from './bash.js';
import { fishScript } from './fish.js';
import { outlineOf } from './outline.js';
import { zshScript } from './zsh.js';

const WRITERS = { bash: bashScript, zsh: zshScript, fish: fishScript };

/** The script holds every name, so a Tab starts no process, and what the user has typed is never run. */
export function completionScript(program: Command, shell: keyof typeof WRITERS): string {
  return WRITERS[shell](outlineOf(program));
}
