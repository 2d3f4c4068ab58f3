import { Option } from 'commander';
import { collect } from '../shell/options.js';

export interface FileOptions {
  readonly filename: readonly string[];
  readonly center?: string | undefined;
}

export function filenameOption(): Option {
  return new Option('-f, --filename <path>', 'a YAML or JSON file, a folder, or - for standard input; may be repeated')
    .argParser(collect)
    .makeOptionMandatory();
}

export function centerNameOption(): Option {
  return new Option(
    '--center <name>',
    'only resources whose spec.centers has this name; "default" also takes those that name none',
  );
}

export function storeOption(description: string): Option {
  return new Option('--store <scheme>', description).conflicts(['address', 'config']);
}
