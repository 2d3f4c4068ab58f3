import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { breaking } from '../../src/tasks/breaking/breaking.js';
import type { Finding } from '../../src/tasks/breaking/finding.js';
import { RULES, SERIALIZATIONS } from '../../src/tasks/breaking/rules.js';
import { lacks } from '../testbed/part.js';
import { CASES, NOT_DETECTABLE } from '../breaking/cases.js';
import { breakingCases, homeOf, makeCalls, outcomeOf, type RealCall } from '../breaking/oracle.js';

describe.skipIf(lacks(breakingCases))('an old consumer that calls a new provider', () => {
  let cases: { name: string; calls: RealCall[]; findings: Finding[]; harms: boolean }[];
  const named = (name: string) => cases.find((each) => each.name === name)!;

  beforeAll(async () => {
    const { before, after } = await breakingCases.install();
    const { findings } = await breaking({ sources: [after], against: [before], interfaces: ['*.Service'] });
    const all = await makeCalls();
    cases = CASES.map(({ name }, index) => {
      const calls = all.filter(({ route }) => route.home === homeOf(index));
      const own = findings.filter((finding) => finding.interface === `${homeOf(index)}.Service`);
      return { name, calls, findings: own, harms: calls.some((call) => outcomeOf(call) !== 'works') };
    });
  }, 600_000);

  it('makes every call with two protocols and two serializations', () => {
    expect(cases.map(({ calls }) => calls.length)).toEqual(CASES.map(({ calls }) => 4 * calls.length));
  });

  it('is warned of every change that fails or loses data, but for the one that no API shows', () => {
    const unflagged = cases.filter(({ harms, findings }) => harms && findings.every(({ level }) => level === 'info'));
    expect(unflagged.map(({ name }) => name)).toEqual([NOT_DETECTABLE]);
  });

  it('gets no error for a change that always works', () => {
    const alarms = cases.filter(({ harms, findings }) => !harms && findings.some(({ level }) => level === 'error'));
    expect(alarms.map(({ name }) => name)).toEqual([]);
  });

  it('sees just what the findings say, in each direction and with each serialization', () => {
    const harmsAmong = (outcomes: string[]) =>
      [...new Set(outcomes)].filter((each) => /fails|silent/.test(each)).sort();
    const wrong = cases.flatMap(({ name, calls, findings }) =>
      ['request', 'response'].flatMap((direction) =>
        SERIALIZATIONS.flatMap((serialization) => {
          const real = calls.filter(
            (call) => call.direction === direction && call.route.serialization === serialization,
          );
          const effects = findings
            .flatMap((finding) => finding.effects)
            .filter((effect) => effect.direction === direction && effect.serialization === serialization);
          const [seen, said] = [real.map(outcomeOf), effects.map(({ outcome }) => outcome)].map(harmsAmong).map(String);
          const isRight = said === seen || (said === 'fails-or-silent' && seen !== '') || name === NOT_DETECTABLE;
          return isRight ? [] : [`${name}, ${direction}, ${serialization}: said [${said}], saw [${seen}]`];
        }),
      ),
    );
    expect(wrong).toEqual([]);
  });

  it("finds a new field without its initialiser's value, with hessian2 only", () => {
    const requests = named('field added, with an initialiser').calls.filter(({ direction }) => direction === 'request');
    const found = requests.map(({ route, arrived }) => `${route.serialization} ${JSON.parse(arrived!).preset}`);
    expect(new Set(found)).toEqual(new Set(['hessian2 0', 'fastjson2 5']));
  });

  it('meets every rule about methods and types', () => {
    const met = cases.flatMap(({ findings }) => findings.map(({ rule }) => rule));
    expect(new Set([...met, 'service-added', 'service-removed'])).toEqual(new Set(Object.keys(RULES)));
  });

  it('gives the counts that the docs state', () => {
    const page = readFileSync('docs/breaking.md', 'utf8').replace(/\s+/g, ' ');
    const harmful = cases.filter(({ harms }) => harms).length;
    const calls = cases.flatMap((each) => each.calls).length;
    const claims = [
      `${cases.length} changes in ${calls} calls`,
      `| A call fails or loses data | ${harmful} | ${harmful - 1} are flagged`,
      `| Every call works | ${cases.length - harmful} | None is an error`,
    ];
    expect(claims.filter((claim) => !page.includes(claim))).toEqual([]);
  });
});
