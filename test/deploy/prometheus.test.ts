import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { render } from '../install/helm.js';
import { folderWith } from '../support/command.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { helm } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { attempt } from '../testbed/process.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';
import { promtool } from './tools.js';

const TARGET = 'namespace="dubbo-metadata",job="dubbo-metadata-operator",instance="pod"';
// An hour of samples, one a minute.
const [ZERO, ONE, RISING] = ['0x60', '1x60', '0+60x60'];

/** For each alert: the series of a real scrape that go wrong, how, and the minutes that docs/metrics.md allows them. */
const FAULTS: [alert: string, series: RegExp, values: string, minutes: number][] = [
  ['DubboMetadataNoLeader', /^leader_election_master_status/, ZERO, 5],
  ['DubboMetadataCenterDown', /^dubbo_metadata_center_up/, ZERO, 5],
  ['DubboMetadataWatchBroken', /^dubbo_metadata_watch_up/, ZERO, 2],
  ['DubboMetadataResourcesStalled', /^dubbo_metadata_resources.*"Stalled"/, ONE, 15],
  ['DubboMetadataResourcesNotReady', /^dubbo_metadata_resources.*"Reconciling"/, ONE, 30],
  ['DubboMetadataStoreErrors', /^dubbo_metadata_store_errors_total/, RISING, 15],
  ['DubboMetadataStoreSlow', /^dubbo_metadata_store_request_duration_seconds_bucket.*"\+Inf"/, RISING, 15],
  ['DubboMetadataRepeatedDrift', /^dubbo_metadata_drift_repairs_total/, RISING, 30],
  ['DubboMetadataReconcileErrors', /^controller_runtime_reconcile_errors_total/, RISING, 15],
];

describe.skipIf(lacks(...controlPlaneParts, helm, redis, promtool))('promtool', () => {
  let scenario: Scenario;
  let store: RedisServer;
  let scrape: string;
  let ruleFile: { groups: { rules: { alert: string }[] }[] };

  async function expectToPass(args: string[], input?: string) {
    const { status, stdout, stderr } = await attempt(await promtool.install(), args, { input });
    expect(status, stdout + stderr).toBe(0);
  }

  /** Plays the scrape to Prometheus's rule engine for an hour, with `valuesOf` in place of some of its values. */
  function expectFiring(alertsByMinute: Record<number, string[]>, valuesOf?: (series: string) => string | undefined) {
    // Only numbers: the event loop's mean lag is NaN until its first sample, and promtool cannot repeat that.
    const input_series = [...scrape.matchAll(/^(\w+)(?:\{(.*)\})? (\d\S*)$/gm)].map(([line, name, labels, value]) => ({
      series: `${name}{${[TARGET, labels].filter(Boolean)}}`,
      values: valuesOf?.(line) ?? `${value}x60`,
    }));
    const promql_expr_test = Object.entries(alertsByMinute).map(([minute, alerts]) => ({
      expr: 'group by (alertname) (ALERTS{alertstate="firing"})',
      eval_time: `${minute}m`,
      exp_samples: alerts.map((alert) => ({ labels: `{alertname="${alert}"}`, value: 1 })),
    }));
    const folder = folderWith({
      'rules.json': JSON.stringify(ruleFile),
      'test.json': JSON.stringify({
        rule_files: ['rules.json'],
        tests: [{ interval: '1m', input_series, promql_expr_test }],
      }),
    });
    return expectToPass(['test', 'rules', join(folder, 'test.json')]);
  }

  beforeAll(async () => {
    [scenario, store] = await Promise.all([createScenario(inject('cluster')), startRedis()]);
    await scenario.center(store.address, { default: true });
    const operator = await scenario.startOperator();
    await (await scenario.mapping('scraped.Api', ['shop'])).ready();
    scrape = await operator.scrape();
    ruleFile = (await render({ prometheusRule: { enabled: true } })).find(({ kind }) => kind === 'PrometheusRule').spec;
  });
  afterAll(() => Promise.all([scenario?.stop(), store?.stop()]));

  it('finds no fault in a real scrape', () => expectToPass(['check', 'metrics'], scrape));

  it("finds no fault in the chart's rules, and each has a case below", async () => {
    const folder = folderWith({ 'rules.json': JSON.stringify(ruleFile) });
    await expectToPass(['check', 'rules', '--lint-fatal', join(folder, 'rules.json')]);
    const alerts = ruleFile.groups.flatMap(({ rules }) => rules.map(({ alert }) => alert));
    expect(FAULTS.map(([alert]) => alert).sort()).toEqual(alerts.sort());
  });

  it('fires no alert for an operator at rest', () => expectFiring({ 60: [] }));

  it.each(FAULTS)('fires %s alone, and no sooner than documented', (alert, series, values, minutes) =>
    expectFiring({ [minutes - 1]: [], [minutes + 1]: [alert] }, (line) => (series.test(line) ? values : undefined)),
  );
});
