import type { Command } from 'commander';
import type { ClusterName } from '../../kube/kubeconfig.js';
import { note } from '../shell/output.js';
import { once } from './common.js';

const AS_KUBECTL = "default: $KUBECONFIG, else ~/.kube/config, then the pod's service account";

export function addClusterOptions(command: Command, kubeconfigHelp = AS_KUBECTL): Command {
  return command
    .option('--kubeconfig <file>', kubeconfigHelp, once)
    .option('--context <name>', "the kubeconfig's context to use (default: its current one)", once);
}

export function noteCluster({ context, server }: ClusterName): void {
  note(`Cluster: ${server} (${context === undefined ? "this pod's service account" : `context ${context}`})`);
}
