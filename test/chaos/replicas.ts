import { launchOperator, type OperatorProcess } from '../support/operator-process.js';
import { waitFor } from '../testbed/process.js';

export const LEASE_MS = 5000;

/**
 * Two operators that elect a leader, for each shard. A shard is given by its flags. One that is ended is replaced, as a
 * Deployment would.
 */
export async function startReplicas(kubeconfig: string, command: string | undefined, shards: string[][]) {
  const common = [
    '--leader-elect',
    `--leader-elect-lease-duration=${LEASE_MS}ms`,
    '--watch-timeout=5s',
    '--log-level=debug',
  ];
  const ever: OperatorProcess[] = [];
  // Positions in `running` go round the shards.
  const launch = async (position: number) => {
    const args = [...common, ...shards[position % shards.length]];
    const operator = await launchOperator({ kubeconfig, args, command });
    ever.push(operator);
    return operator;
  };
  const running = await Promise.all([...shards, ...shards].map((_, position) => launch(position)));
  let asked = 0;
  const leads = async (operator: OperatorProcess) =>
    (await operator.metric('leader_election_master_status')) === 1 ? operator : Promise.reject();

  return {
    /** Of each shard in turn. */
    leader() {
      const shard = asked++ % shards.length;
      return waitFor('a leader', () => Promise.any([running[shard], running[shard + shards.length]].map(leads)));
    },
    async replace(operator: OperatorProcess, signal: NodeJS.Signals) {
      await operator.stop(signal);
      const position = running.indexOf(operator);
      running[position] = await launch(position);
    },
    crashes: () =>
      running
        .filter(({ child }) => child.exitCode !== null)
        .map((operator) => `an operator crashed: ${operator.output().slice(-1000)}`),
    logs: () => ever.map((operator) => operator.output()),
    stop: () => Promise.all(running.map((operator) => operator.stop())),
  };
}

export type Replicas = Awaited<ReturnType<typeof startReplicas>>;
