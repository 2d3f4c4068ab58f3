import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchOperator } from '../support/operator-process.js';
import { type ControlPlane, writeKubeconfig } from '../testbed/control-plane.js';
import { scratchFolder } from '../testbed/process.js';

const BIND_FLAG = /^--(metrics|health-probe)-bind-address=/;

/**
 * Does a kubelet's part for a Deployment on the API server: runs the built command with the container's arguments,
 * environment and ConfigMaps, under its ServiceAccount's token. Only the kubeconfig and the bind addresses differ.
 */
export async function runPodOf(cluster: ControlPlane, namespace: string, name: string) {
  const kubectl = (...args: string[]) => cluster.kubectl.run([...args, '--namespace', namespace]);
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
  const kubeconfig = writeKubeconfig({ ...cluster.access, token });
  const operator = await launchOperator({ kubeconfig, args, env });
  return {
    ...operator,
    kubeconfig,
    liveness: () => operator.probe(container.livenessProbe.httpGet.path),
    readiness: () => operator.probe(container.readinessProbe.httpGet.path),
  };
}

export type Pod = Awaited<ReturnType<typeof runPodOf>>;
