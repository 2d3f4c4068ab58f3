import { type Command, Option } from 'commander';
import type { ClusterName } from '../../kube/kubeconfig.js';
import { note } from '../shell/output.js';
import { once } from './common.js';

export function addClusterOptions(command: Command): Command {
  return command
    .option(
      '--kubeconfig <file>',
      "the kubeconfig to use (default: $KUBECONFIG, else ~/.kube/config, else the pod's service account)",
    )
    .addOption(contextOption());
}

export function contextOption(): Option {
  return new Option('--context <name>', "the kubeconfig's context to use (default: its current one)").argParser(once);
}

export function noteCluster({ context, server }: ClusterName): void {
  note(`Cluster: ${server} (${context === undefined ? "this pod's service account" : `context ${context}`})`);
}
