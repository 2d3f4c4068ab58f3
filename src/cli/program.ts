import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };

export function createProgram(): Command {
  const program = new Command('dubbo-metadata')
    .description("Keeps Apache Dubbo's metadata center in step with declared resources.")
    .version(manifest.version);
  return program;
}
