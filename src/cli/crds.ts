import type { Command } from 'commander';
import { examples } from './options/common.js';

export function addCrdsCommand(program: Command): void {
  program
    .command('crds')
    .description('print the CustomResourceDefinitions')
    .addHelpText('after', examples({ 'Install or upgrade the CRDs': 'crds | kubectl apply --server-side -f -' }))
    .action(async () => {
      const { customResourceDefinitions, formatCrd } = await import('../api/crds.js');
      process.stdout.write(customResourceDefinitions().map(formatCrd).join('---\n'));
    });
}
