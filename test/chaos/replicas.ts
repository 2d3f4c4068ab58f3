import { launchOperator, type OperatorProcess } from '../support/operator-process.js';
import { waitFor } from '../testbed/process.js';

export const LEASE_MS = 5000;

/** Two operators that elect a leader. One that is ended is replaced, as a Deployment would. */
export async function startReplicas(kubeconfig: string, command: string | undefined) {
  const args = [
    '--leader-elect',
    `--leader-elect-lease-duration=${LEASE_MS}ms`,
    '--watch-timeout=5s',
    '--log-level=debug',
  ];
  const ever: OperatorProcess[] = [];
  const launch = async () => {
    const operator = await launchOperator({ kubeconfig, args, command });
    ever.push(operator);
    return operator;
  };
  const running = [await launch(), await launch()];
  const leads = async (operator: OperatorProcess) =>
    (await operator.metric('leader_election_master_status')) === 1 ? operator : Promise.reject();

  return {
    leader: () => waitFor('a leader', () => Promise.any(running.map(leads))),
    async replace(operator: OperatorProcess, signal: NodeJS.Signals) {
      await operator.stop(signal);
      running[running.indexOf(operator)] = await launch();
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
