import type { Command } from 'commander';
import type { ReleaseFlags } from './release/run.js';
import { collect, examples } from './shell/options.js';

const EXAMPLES = {
  'After uninstalling, let resources and namespaces be deleted': 'release',
  'See what that would do to one namespace': 'release --namespace shop --dry-run',
};

export function addReleaseCommand(program: Command): void {
  program
    .command('release')
    .summary("remove the operator's finalizer from resources")
    .description(
      "Remove the operator's finalizer from resources, and touch no record. Stop the operator first, or it puts the finalizer back.",
    )
    .option('--kubeconfig <file>', "default: $KUBECONFIG, ~/.kube/config, then the pod's service account")
    .option('-n, --namespace <names>', 'these namespaces only; may be repeated (default: all)', collect)
    .option('-l, --selector <labels>', 'the resources with these labels only')
    .option('--dry-run', 'list the resources and change none')
    .addHelpText('after', examples(EXAMPLES))
    .action(async (flags: ReleaseFlags) => (await import('./release/run.js')).runRelease(flags));
}
