import { InvalidArgumentError, Option } from 'commander';

export interface OutputFlags {
  readonly output: 'text' | 'json';
}

export function outputOption(formats: readonly string[] = ['text', 'json']): Option {
  return new Option('-o, --output <format>', 'how to print the result').choices(formats).default(formats[0]);
}

/** The parser for an option that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** An unset shell variable or a second value must not quietly change what a command works on. */
export function once(text: string, earlier: string | undefined): string {
  if (text === '') throw new InvalidArgumentError('It cannot be empty.');
  if (earlier !== undefined) throw new InvalidArgumentError('Give it only once.');
  return text;
}

/** Help text from what each example does and its arguments, for `addHelpText('after', …)`. */
export function examples(byPurpose: Readonly<Record<string, string>>): string {
  const entries = Object.entries(byPurpose).map(([purpose, line]) => `  # ${purpose}\n  dubbo-metadata ${line}`);
  return `\nExamples:\n${entries.join('\n\n')}`;
}

export function dryRunOption(): Option {
  return new Option('--dry-run', 'show what would change, and write nothing');
}
