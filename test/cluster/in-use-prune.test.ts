import { join } from 'node:path';
import { describe, expect, inject, it } from 'vitest';
import { dubboMetadata, folderWith } from '../support/command.js';
import { startLiveNacos } from '../support/live-registry.js';
import { ownRedis, ownScenario, untilTestEnds } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';
import { contentsOf, seederOf } from '../support/seeded-center.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { redis } from '../testbed/redis.js';

describe.skipIf(lacks(...controlPlaneParts, redis))('prune beside a cluster', () => {
  it('leaves what resources declare or keep as history, and asks a cluster only when given one', async () => {
    const [scenario, store, registry] = await Promise.all([ownScenario(), ownRedis(), untilTestEnds(startLiveNacos())]);
    await registry.instance({ application: 'bystander', revision: 'r1' });
    await scenario.center(store.address, { default: true });
    await scenario.startOperator();
    const app = await scenario.app('pruned', { revision: 'r1', registerMappings: true });
    const history = await keyOf(app);
    await app.edit({ revision: 'r2' });
    await app.ready();
    // It only reports, so it has no ledger.
    await scenario.app('pruned', { revision: 'reported', driftPolicy: 'Report' });
    const seed = seederOf(store);
    await seed.revision('pruned', 'reported');
    const claimed = await contentsOf(store);
    await seed.revision('pruned', 'stray');
    await seed.mapping('stray.Api', 'pruned');

    const { kubeconfig } = inject('cluster');
    const cwd = folderWith({});
    const common = [
      'prune',
      '--address',
      store.address,
      '--registry',
      registry.address,
      '--application=pruned',
      '--output=json',
      '--grace-period=0s',
    ];
    const prune = (...args: string[]) => dubboMetadata([...common, ...args], { cwd, env: { KUBECONFIG: kubeconfig } });
    expect((await prune()).json().summary).toEqual({ Planned: 6 });
    expect(await prune('--yes', '--kubeconfig', join(cwd, 'missing'))).toMatchObject({ status: 2, stdout: '' });

    const { summary, results } = (await prune('--yes', '--kubeconfig', kubeconfig)).json();
    expect(summary).toEqual({ Kept: 4, Removed: 2 });
    expect(results.find(({ key }) => key === history).message).toBe(
      `AppMetadata ${scenario.namespace}/${app.name} claims it`,
    );
    expect(await contentsOf(store)).toEqual(claimed);
  });
});
