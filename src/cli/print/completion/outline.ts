import type { Command, Option } from 'commander';
import { USUAL_LAYOUTS } from '../../../stores/usual-layouts.js';

/** What to offer for a value: the names of files, of folders, or these words. No words means free text. */
export type Offer = 'files' | 'folders' | readonly string[];

export interface OptionOutline {
  /** Such as `-o` and `--output`. */
  readonly flags: readonly string[];
  readonly summary: string;
  /** Absent when the option needs no value. */
  readonly value: Offer | undefined;
}

export interface CommandOutline {
  readonly name: string;
  readonly summary: string;
  readonly options: readonly OptionOutline[];
  readonly argument: Offer;
}

export interface ProgramOutline {
  /** Those that may come before the command. */
  readonly options: readonly OptionOutline[];
  readonly commands: readonly CommandOutline[];
}

/** By the name that the help gives a value, as in `--config <file>`. */
const OFFERS: Readonly<Record<string, Offer>> = {
  file: 'files',
  path: 'files',
  paths: 'files',
  module: 'files',
  source: 'files',
  new: 'files',
  old: 'files',
  folder: 'folders',
  scheme: [...USUAL_LAYOUTS.keys()],
};

/** What a shell needs to know of the program. */
export function outlineOf(program: Command): ProgramOutline {
  const help = program.createHelp();
  const commands = help.visibleCommands(program);
  const offers: typeof OFFERS = { ...OFFERS, command: commands.map((command) => command.name()) };
  return {
    options: help.visibleOptions(program).map(optionOutline),
    commands: commands.map((command) => {
      const [argument] = command.registeredArguments;
      return {
        name: command.name(),
        summary: help.subcommandDescription(command),
        options: [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)].map(optionOutline),
        argument: argument?.argChoices ?? offers[argument?.name() ?? ''] ?? [],
      };
    }),
  };
}

function optionOutline({ short, long, flags, description, required, argChoices }: Option): OptionOutline {
  const [, valueName = ''] = /<(.*)>/.exec(flags) ?? [];
  return {
    flags: [short, long].filter((flag) => flag !== undefined),
    summary: description.replace(/(;| \(default).*/, ''),
    value: required ? (argChoices ?? OFFERS[valueName] ?? []) : undefined,
  };
}
