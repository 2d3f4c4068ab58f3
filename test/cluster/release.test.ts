import { afterEach, beforeEach, describe, expect, inject, it } from 'vitest';
import { FINALIZER } from '../../src/api/group.js';
import { type ApiGate, startApiGate } from '../support/api-gate.js';
import { dubboMetadata } from '../support/command.js';
import type { ResourceHandle } from '../support/resource-handle.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';

const THEIRS = 'example.com/backup';

describe.skipIf(lacks(...controlPlaneParts))('dubbo-metadata release', () => {
  let scenario: Scenario;
  let gate: ApiGate;

  const release = (...args: string[]) =>
    dubboMetadata(['release', `--kubeconfig=${gate.kubeconfig}`, '-n', scenario.namespace, ...args]);
  const held = (metadata = {}) => scenario.mapping('a.Api', ['a'], {}, { finalizers: [FINALIZER], ...metadata });
  const finalizersOf = async (resource: ResourceHandle) => (await resource.get()).metadata.finalizers;

  beforeEach(async () => {
    [scenario, gate] = await Promise.all([createScenario(inject('cluster')), startApiGate(inject('cluster'))]);
  });
  afterEach(() => Promise.all([scenario.stop(), gate.stop()]));

  it('changes only our finalizer, on only the resources that were asked for', async () => {
    const labels = { tier: 'edge' };
    const chosen = await held({ labels, finalizers: [FINALIZER, THEIRS] });
    const others = [await held(), await held({ labels, namespace: scenario.otherNamespace })];
    await held({ labels, finalizers: [THEIRS] });
    const name = `ServiceNameMapping ${scenario.namespace}/${chosen.name}\n`;

    expect(await release('-l', 'tier=edge', '--dry-run')).toMatchObject({ status: 0, stdout: `would release ${name}` });
    expect(gate.writes()).toEqual([]);
    expect(await release('-l', 'tier=edge')).toMatchObject({ status: 0, stdout: `released ${name}` });
    expect(gate.writes()).toHaveLength(1);
    expect(await Promise.all([chosen, ...others].map(finalizersOf))).toEqual([[THEIRS], [FINALIZER], [FINALIZER]]);
  });

  it('keeps a finalizer that is added meanwhile, and is content with a resource that has gone', async () => {
    const [raced, vanishing] = [await held(), await held()];
    gate.rule(({ method }) => (method === 'PATCH' ? 'hold' : undefined));
    const running = release();
    await expect.poll(gate.heldCount).toBe(2);
    await raced.merge({ metadata: { finalizers: [FINALIZER, THEIRS] } });
    await vanishing.merge({ metadata: { finalizers: [] } });
    await vanishing.deleted();
    gate.open();
    expect((await running).status).toBe(0);
    expect(await finalizersOf(raced)).toEqual([THEIRS]);
  });

  it('goes on past a refusal, names it and exits with 2', async () => {
    const [refused, other] = [await held(), await held()];
    gate.rule(({ url }) => (url === refused.path ? 403 : undefined));
    expect(await release()).toMatchObject({ status: 2, stderr: expect.stringContaining(`${refused.name}: refused`) });
    expect([await finalizersOf(refused), await finalizersOf(other)]).toEqual([[FINALIZER], undefined]);
  });

  it.each(['--namespace=', '--selector='])('refuses %s rather than taking it for everything', async (flag) => {
    expect(await release(flag)).toMatchObject({ status: 2, stderr: expect.stringContaining('must not be empty') });
    expect(gate.requests).toEqual([]);
  });
});
