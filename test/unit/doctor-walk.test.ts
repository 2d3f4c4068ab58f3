import { describe, expect, it } from 'vitest';
import { describeRecord, type RecordId } from '../../src/dubbo/identity.js';
import { shellWord } from '../../src/support/text.js';
import { classify } from '../../src/sync/inventory.js';
import { verdictOn, walk } from '../../src/tasks/doctor/walk.js';
import { UsageSnapshot } from '../../src/usage/snapshot.js';
import { run } from '../testbed/process.js';

const store = { keyOf: describeRecord };
const item = (record: RecordId, value: string) =>
  classify(store, { record, key: describeRecord(record), value, ticket: '' });

/** A sound chain for a.Api, but for what is given. `null` leaves a record out. */
function follow({ mapping = 'shop', service = {}, instance = {}, asks = {} }: Record<string, unknown>) {
  const services = {
    x: { name: 'a.Api', path: 'a.Api', version: '1', protocol: 'tri', params: {}, ...(service as object) },
  };
  const record = JSON.stringify({ app: 'shop', revision: 'r1', services });
  const items = [
    ...(mapping === null ? [] : [item({ kind: 'mapping', interfaceName: 'a.Api' }, String(mapping))]),
    ...(service === null ? [] : [item({ kind: 'app', application: 'shop', revision: 'r1' }, record)]),
  ];
  const instances = [{ application: 'shop', address: 'h:1', revision: 'r1', remote: true, ...(instance as object) }];
  return walk(new UsageSnapshot(store, items, { instances, providers: [] }), {
    interfaceName: 'a.Api',
    ...(asks as object),
  });
}

describe("following a consumer's chain", () => {
  it.each([
    [{}, 'found', undefined, 'a.Api:1:tri is served by h:1'],
    [{ asks: { version: '*', group: '' } }, 'found', undefined, 'is served'],
    [{ service: { group: 'b' }, asks: { group: 'a,b' } }, 'found', undefined, 'b/a.Api:1:tri'],
    [{ mapping: 'idle,shop' }, 'found', undefined, 'idle has no instance'],
    [{ instance: { remote: false }, service: null }, 'unknown', undefined, 'consumers ask the instance'],
    [{ mapping: 'idle, shop' }, 'partial', 'mapping', 'has spaces'],
    [{ mapping: null }, 'none', 'mapping', 'shop serves a.Api, and is not in its mapping'],
    [{ mapping: 'idle' }, 'none', 'mapping', 'shop serves a.Api, and is not in its mapping'],
    [{ mapping: ',', service: null }, 'none', 'mapping', 'no application is mapped'],
    [{ mapping: '{"a":1}' }, 'none', 'mapping', 'not a list of names'],
    [{ asks: { interfaceName: 'a.Apj' } }, 'none', 'mapping', 'did you mean a.Api?'],
    [{ instance: { application: 'cart' } }, 'none', 'instances', 'shop has no instance'],
    [{ instance: { revision: '0' } }, 'none', 'instances', 'advertises no revision'],
    [{ service: null }, 'none', 'revision', 'has no record'],
    [{ service: { name: 7 } }, 'none', 'revision', 'has a damaged record'],
    [{ service: { name: 'a.Other' } }, 'none', 'service', 'does not export a.Api'],
    [{ service: { path: 'other' } }, 'none', 'service', 'look it up by path'],
    [{ service: { params: undefined } }, 'none', 'service', 'has no params'],
    [{ asks: { version: '' } }, 'none', 'service', 'exports only a.Api:1:tri'],
    [{ asks: { group: 'a' } }, 'none', 'service', 'exports only a.Api:1:tri'],
  ])('with %j gives %s and breaks at %s', (given, verdict, link, words) => {
    const steps = follow(given);
    const broken = steps.filter(({ state }) => state === 'broken');
    expect([verdictOn(steps), broken[0]?.link]).toEqual([verdict, link]);
    expect(JSON.stringify(steps)).toContain(words);
    for (const { mend } of broken) expect(mend).toBeTruthy();
  });
});

it.each(['a.Api$Inner', "it's;x", '`x` y'])('quotes %s in a mend so that a shell reads it back', async (name) => {
  expect(await run('sh', ['-c', `printf %s ${shellWord(name)}`])).toBe(name);
});
