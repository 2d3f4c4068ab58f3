import { Option } from 'commander';

export interface RegistryOptions {
  readonly registry?: string | undefined;
}

export function registryOption(): Option {
  return new Option(
    '--registry <url>',
    "where instances register, or N/A for none (default: the one in --config, else the center's own ZooKeeper or Nacos)",
  ).helpGroup('Center:');
}
