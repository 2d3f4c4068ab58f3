import type { Command } from 'commander';
import { count } from '../support/text.js';
import type { ReleaseOptions } from '../tasks/release.js';
import { addClusterOptions, noteCluster } from './options/cluster.js';
import { collect, examples } from './options/common.js';
import { EXIT, exitWith } from './shell/exit.js';
import { note, print } from './shell/output.js';

const EXAMPLES = {
  'After uninstalling, let resources and namespaces be deleted': 'release',
  'See which resources of one namespace would be released': 'release --namespace shop --dry-run',
};

export function addReleaseCommand(program: Command): void {
  addClusterOptions(program.command('release'))
    .summary("remove the operator's finalizer from resources")
    .description(
      "Remove the operator's finalizer from resources, so that Kubernetes can delete them. No record changes. Stop the operator first, or it puts the finalizer back.",
    )
    .option('-n, --namespace <names>', 'only these namespaces; may be repeated (default: all)', collect)
    .option('-l, --selector <labels>', 'only the resources with these labels')
    .option('--dry-run', 'list the resources and change none')
    .addHelpText('after', examples(EXAMPLES))
    .action(run);
}

async function run(flags: ReleaseOptions & { readonly namespace?: readonly string[] }): Promise<void> {
  const { release } = await import('../tasks/release.js');
  const namespaces = flags.namespace?.flatMap((list) => list.split(','));
  const { resources, missingKinds } = await release({ ...flags, namespaces, onCluster: noteCluster });
  for (const kind of missingKinds) note(`the cluster has no ${kind} CRD`);
  for (const { name, error } of resources) {
    if (error === undefined) print(`${flags.dryRun ? 'would release' : 'released'} ${name}`);
    else note(`error: cannot release ${name}: ${error}`);
  }
  const released = resources.filter(({ error }) => error === undefined).length;
  if (released < resources.length) exitWith(EXIT.failed);
  note(`${count(released, 'resource')} ${flags.dryRun ? 'to release' : 'released'}`);
}
