import type { Command } from 'commander';
import type { SchemaOptions } from '../tasks/schema.js';
import { examples } from './options/common.js';
import { print, printJson } from './shell/output.js';

const EXAMPLES = {
  'One schema for your editor': 'schema > dubbo-metadata.schema.json',
  'One file for each kind, for kubeconform': 'schema --output-dir schemas',
};

export function addSchemaCommand(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of the manifests, for an editor or kubeconform')
    .option('--output-dir <folder>', 'write one file for each kind there, and one for all kinds')
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

async function run(flags: SchemaOptions): Promise<void> {
  const { schema, files } = (await import('../tasks/schema.js')).schema(flags);
  if (files.length > 0) print(files.join('\n'));
  else printJson(schema);
}
