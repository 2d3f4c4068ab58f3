import { chmodSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { chart, helmFor } from '../install/helm.js';
import { containerOf } from '../install/pod.js';
import { folderWith } from '../support/command.js';
import { ownRedis, ownScenario } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { helm } from '../testbed/go-programs.js';
import { imageNode } from '../testbed/image-node.js';
import { lacks } from '../testbed/part.js';
import { redis } from '../testbed/redis.js';
import { buildImage } from './buildah.js';
import { buildah, debianRoot } from './tools.js';

describe.skipIf(lacks(...controlPlaneParts, helm, redis, buildah, debianRoot, imageNode))('the built image', () => {
  let image: Awaited<ReturnType<typeof buildImage>>;
  beforeAll(async () => void (image = await buildImage()), 1_800_000);

  async function inShell(script: string) {
    const shell = image.start(['sh', '-c', script]);
    return { status: await shell.exited, ...shell.printed };
  }

  it('has the command on its PATH, and says the same version in its label', async () => {
    expect(await inShell('dubbo-metadata --version')).toEqual({
      status: 0,
      stdout: `${manifest.version}\n`,
      stderr: '',
    });
    expect(image.config.Labels['org.opencontainers.image.version']).toBe(manifest.version);
  });

  it('has no npm, and a user who is not root and cannot change the command', async () => {
    expect((await inShell('command -v npm; ls /usr/local/lib; id -u')).stdout).toBe('1000\n');
    expect((await inShell('touch /app/cli.js')).stderr).toContain('Permission denied');
  });

  it("syncs as the chart's pod would, under its mounted token, and logs only JSON", async () => {
    const cluster = inject('cluster');
    const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
    const { namespace } = scenario;
    await helmFor(cluster.kubeconfig).run(['install', 'image', chart, `--namespace=${namespace}`], {
      crds: { enabled: false },
      fullnameOverride: 'image',
      shard: { namespaces: [namespace], centerSelector: `scenario=${namespace}` },
    });
    const { args, env, token } = await containerOf(cluster, namespace, 'image');
    const account = folderWith({ token, namespace, 'ca.crt': readFileSync(cluster.caFile) });
    chmodSync(account, 0o755);
    const inPod = { ...env, KUBERNETES_SERVICE_HOST: '127.0.0.1', KUBERNETES_SERVICE_PORT: cluster.port };
    const noEndpoints = ['--metrics-bind-address=0', '--health-probe-bind-address=0'];
    const operator = image.start(
      [...image.config.Entrypoint, 'operator', ...args, ...noEndpoints],
      [
        `--volume=${account}:/var/run/secrets/kubernetes.io/serviceaccount:ro`,
        ...Object.entries(inPod).map(([name, value]) => `--env=${name}=${value}`),
      ],
    );
    onTestFinished(async () => void (await operator.stop()));
    await operator.waitUntil('the operator', () => operator.output().includes('controllers started'));

    await scenario.center(store.address, { default: true });
    expect(await store.get(await keyOf(await scenario.mapping('image.Api', ['shop'])))).toBe('shop');
    for (const line of operator.output().trim().split('\n')) expect(() => JSON.parse(line), line).not.toThrow();
  });
});
