import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchOperator } from '../support/operator-process.js';
import { type ClusterAccess, kubectlFor, writeKubeconfig } from '../testbed/control-plane.js';
import { scratchFolder } from '../testbed/process.js';

const BIND_FLAG = /^--(metrics|health-probe)-bind-address=/;

/**
 * What a kubelet would give the container of a Deployment: its arguments, environment and ConfigMaps, and its
 * ServiceAccount's token. The bind addresses are left out, since a test keeps to loopback.
 */
export async function containerOf(cluster: ClusterAccess, namespace: string, name: string) {
  const kubectl = (...args: string[]) => kubectlFor(cluster.kubeconfig).run([...args, '--namespace', namespace]);
  const get = async (kind: string, name: string) => JSON.parse(await kubectl('get', kind, name, '--output=json'));
  const pod = (await get('deployment', name)).spec.template.spec;
  const [container] = pod.containers;

  const fields = { 'metadata.namespace': namespace };
  const env = Object.fromEntries(
    container.env.map(({ name, value, valueFrom }) => [name, value ?? fields[valueFrom.fieldRef.fieldPath]]),
  );
  const expand = (arg: string) =>
    arg.replace(/\$\$|\$\((\w+)\)/g, (reference, name) => (name ? (env[name] ?? reference) : '$'));
  const [subcommand, ...flags] = container.args.map(expand);
  assert.equal(subcommand, 'operator');
  let args: string[] = flags.filter((flag) => !BIND_FLAG.test(flag));

  for (const { name, mountPath } of container.volumeMounts ?? []) {
    const { data } = await get('configmap', pod.volumes.find((volume) => volume.name === name).configMap.name);
    const folder = scratchFolder('volume');
    for (const file of Object.keys(data)) writeFileSync(join(folder, file), data[file]);
    args = args.map((arg) => arg.replace(`=${mountPath}/`, `=${folder}/`));
  }

  const token = (await kubectl('create', 'token', pod.serviceAccountName)).trim();
  return { container, args, env, token };
}

/** Does a kubelet's part for a Deployment on the API server, with the built command in place of the image. */
export async function runPodOf(cluster: ClusterAccess, namespace: string, name: string) {
  const { container, args, env, token } = await containerOf(cluster, namespace, name);
  const kubeconfig = writeKubeconfig({ ...cluster, token });
  const operator = await launchOperator({ kubeconfig, args, env });
  return {
    ...operator,
    kubeconfig,
    liveness: () => operator.probe(container.livenessProbe.httpGet.path),
    readiness: () => operator.probe(container.readinessProbe.httpGet.path),
  };
}

export type Pod = Awaited<ReturnType<typeof runPodOf>>;
