import type { Command } from 'commander';
import type { SchemaOptions } from '../tasks/schema.js';
import { examples } from './options/common.js';
import { print, printJson } from './shell/output.js';

const EXAMPLES = {
  'Save one schema for your editor': 'schema > dubbo-metadata.schema.json',
  'Save one file for each kind, for kubeconform': 'schema --output-dir schemas',
};

export function addSchemaCommand(program: Command): void {
  program
    .command('schema')
    .description('print JSON Schemas for an editor or kubeconform')
    .option('--output-dir <folder>', 'write to this folder: one file for each kind, and one for all kinds')
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

async function run(flags: SchemaOptions): Promise<void> {
  const { schema, files } = (await import('../tasks/schema.js')).schema(flags);
  if (files.length > 0) print(files.join('\n'));
  else printJson(schema);
}
