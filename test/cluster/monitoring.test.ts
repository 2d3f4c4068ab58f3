import { readFileSync } from 'node:fs';
import { parser } from '@prometheus-io/lezer-promql';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { inCheckout, render } from '../install/helm.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { helm } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

/** Prometheus adds these to every series. */
const TARGET_LABELS = ['namespace', 'job', 'instance'];

/** The text of each node of one type in Prometheus's own syntax tree. Throws on a syntax error. */
function partsOf(query: string, type: 'Identifier' | 'LabelName' | 'UnquotedLabelMatcher') {
  const parts: string[] = [];
  const tree = parser.configure({ strict: true }).parse(query);
  tree.iterate({ enter: ({ name, from, to }) => void (name === type && parts.push(query.slice(from, to))) });
  return parts;
}

describe.skipIf(lacks(...controlPlaneParts, helm, redis))("the chart's alerts and dashboard", () => {
  const docs = () => readFileSync(inCheckout('docs/metrics.md'), 'utf8');
  let scenario: Scenario;
  let store: RedisServer;
  let scrape: string;
  let rules;
  let dashboard;

  /** What the query, or the text that goes with its result, names that the operator does not export. */
  function unknownIn(query: string, caption = '') {
    const samplesOf = (metric: string) => scrape.split('\n').filter((line) => line.split(/[{ ]/)[0] === metric);
    const metrics = partsOf(query, 'Identifier');
    const samples = metrics.flatMap(samplesOf).join('\n');
    const captioned = [...caption.matchAll(/\{\{(?: \$labels\.)?(\w+) ?\}\}/g)].map(([, label]) => label);
    const labels = [...partsOf(query, 'LabelName'), ...captioned].filter((label) => !TARGET_LABELS.includes(label));
    const matchers = partsOf(query, 'UnquotedLabelMatcher').filter(
      (text) => !TARGET_LABELS.includes(text.split('=')[0]),
    );
    return [
      ...metrics.filter((metric) => samplesOf(metric).length === 0),
      ...labels.filter((label) => !new RegExp(`[{,]${label}=`).test(samples)),
      ...matchers.filter((matcher) => !samples.includes(matcher)),
    ];
  }

  beforeAll(async () => {
    [scenario, store] = await Promise.all([createScenario(inject('cluster')), startRedis()]);
    await scenario.center(store.address, { default: true });
    const operator = await scenario.startOperator();
    await (await scenario.mapping('scraped.Api', ['shop'])).ready();
    scrape = await operator.scrape();

    const objects = await render({ prometheusRule: { enabled: true }, dashboard: { enabled: true } });
    rules = objects.find(({ kind }) => kind === 'PrometheusRule').spec.groups.flatMap((group) => group.rules);
    dashboard = JSON.parse(objects.find(({ kind }) => kind === 'ConfigMap').data['dubbo-metadata-operator.json']);
  });
  afterAll(() => Promise.all([scenario?.stop(), store?.stop()]));

  it('are checked in a way that catches a wrong name, value or bracket', () => {
    expect(unknownIn('absent(no_such_metric)')).toEqual(['no_such_metric']);
    const query = 'sum by (center) (dubbo_metadata_resources{state="Stuck"})';
    expect(unknownIn(query, '{{ $labels.pod }}')).toEqual(['center', 'pod', 'state="Stuck"']);
    expect(() => unknownIn('sum(workqueue_depth')).toThrow(SyntaxError);
  });

  it('alert on what a real scrape holds, of their own release only', () => {
    expect(rules.length).toBeGreaterThan(0);
    for (const { alert, expr, annotations } of rules) {
      expect(unknownIn(expr, annotations.summary + annotations.description), alert).toEqual([]);
      expect(expr).toContain('{namespace="dubbo-metadata", job="dubbo-metadata-operator"');
      expect(docs()).toContain(`\`${alert}\``);
    }
  });

  it('graph what a real scrape holds', () => {
    const variables = dashboard.templating.list.filter(({ type }) => type === 'query');
    const targets = [
      ...dashboard.panels.flatMap((panel) => panel.targets),
      ...variables.map(({ query }) => ({ expr: /^label_values\((.*), \w+\)$/.exec(query)![1] })),
    ];
    expect(targets.length).toBeGreaterThan(dashboard.panels.length);
    for (const { expr, legendFormat } of targets)
      expect(unknownIn(expr.replaceAll('$__rate_interval', '1m'), legendFormat), expr).toEqual([]);
  });

  it('keep the three default metrics whose names promtool would refuse for a gauge', () => {
    expect(scrape.match(/^# TYPE nodejs_active_\w+_total untyped$/gm)).toHaveLength(3);
  });

  it("have docs that list exactly the operator's metrics", () => {
    const exported = [...scrape.matchAll(/^# TYPE (?!process_|nodejs_)(\w+) (\w+)$/gm)];
    const listed = [...docs().matchAll(/^\| `([a-z_]+)` \| (\w+) \|/gm)];
    const namesAndTypes = (matches) => matches.map(([, name, type]) => `${name} ${type}`).sort();
    expect(namesAndTypes(listed)).toEqual(namesAndTypes(exported));
  });
});
