import { Option } from 'commander';
import type { ManifestOptions } from '../../manifests/load.js';
import { collect } from './common.js';

export interface ManifestFlags {
  readonly filename: readonly string[];
  readonly center?: string | undefined;
}

export function manifestsFrom({ filename, center }: ManifestFlags): ManifestOptions {
  return { files: filename, centerName: center };
}

export function filenameOption(): Option {
  return new Option('-f, --filename <path>', 'a YAML or JSON file, a folder, or - for standard input; may be repeated')
    .argParser(collect)
    .makeOptionMandatory();
}

export function centerNameOption(): Option {
  return new Option(
    '--center <name>',
    'use only the resources that list this name in spec.centers; "default" also matches those that list no center',
  );
}

export function storeOption(description: string): Option {
  return new Option('--store <scheme>', description).conflicts(['address', 'config']);
}
