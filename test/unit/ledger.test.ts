import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compact, expand, formatAnnotation, parseAnnotation } from '../../src/operator/records/ledger-format.js';
import { digestRecordResource, storedStatusOf } from '../../src/operator/records/resource.js';
import { holds } from '../support/properties.js';

// Stored on users' resources: every later release has to read these very texts.
const FORMAT_1 =
  '{"format":1,"uid":"u","firstSeen":7,"pages":[{"center":"zk","byDefault":true,"records":[' +
  '{"id":{"kind":"definition","interfaceName":"a.B","version":"1","group":"g","side":"provider","application":"shop"}},' +
  '{"id":{"kind":"app","application":"shop","revision":"r1"}},' +
  '{"id":{"kind":"mapping","interfaceName":"a.B"},"names":["shop"]}]}]}';

const FORMAT_2 =
  '{"format":2,"uid":"u","firstSeen":7,"pages":[{"center":"zk","byDefault":true,"documents":[' +
  '{"kind":"definition","interfaceName":"a.B","version":"1","group":"g","side":"provider","application":"shop"},' +
  '{"kind":"app","application":"shop","revision":"r1"}]}],' +
  '"mappings":[{"pages":[0],"names":["shop"],"interfaces":["a.B"]}]}';

const deflated = (text: string) =>
  JSON.stringify({ format: 2, uid: 'u', deflated: deflateRawSync(text).toString('base64') });
const mapping = (interfaceName: string, names: string[]) => ({
  id: { kind: 'mapping' as const, interfaceName },
  names,
});

describe('the ledger', () => {
  it.each([FORMAT_1, FORMAT_2, deflated(FORMAT_2)])('reads every format that was ever stored (%#)', (text) => {
    const { firstSeen, pages } = JSON.parse(FORMAT_1);
    expect(parseAnnotation(text, 'u')).toEqual({ firstSeen, pages });
    expect(formatAnnotation(parseAnnotation(text, 'u')!, 'u')).toBe(FORMAT_2);
  });

  it("shares the resource's own identity, and takes no other for it", () => {
    const own = { kind: 'app' as const, application: 'shop', revision: 'r1' };
    const ledger = expand(JSON.parse(FORMAT_2), own)!;
    expect(ledger).toEqual(expand(JSON.parse(FORMAT_2)));
    expect(ledger.pages[0].records[1].id).toBe(own);
    expect(expand(JSON.parse(FORMAT_2), { ...own, revision: 'r2' })).toEqual(ledger);
  });

  it('loses nothing in its compact form', () => {
    const records = fc
      .uniqueArray(fc.tuple(fc.constantFrom('a.A', 'a.B', 'a.C'), fc.subarray(['x', 'y'])), {
        selector: ([name]) => name,
      })
      .map((list) => list.map(([name, names]) => mapping(name, names)));
    const unordered = ({ pages }) => pages.map((page) => ({ ...page, records: new Set(page.records) }));
    holds(
      fc.property(fc.array(records, { maxLength: 4 }), (lists) => {
        const ledger = {
          firstSeen: 1,
          pages: lists.map((own, index) => ({ center: `c${index}`, place: 'p', byDefault: false, records: own })),
        };
        const again = expand(compact(ledger))!;
        expect(unordered(again)).toEqual(unordered(ledger));
        expect(compact(again)).toEqual(compact(ledger));
      }),
    );
  });

  it.each([
    ['copied from another resource', FORMAT_2.replace('"u"', '"other"')],
    ['cut short', FORMAT_2.slice(0, -3)],
    ['edited to leave its key', FORMAT_2.replace('"r1"', '"../../config"')],
    ['of format 1 and edited to leave its key', FORMAT_1.replace('"r1"', '"../../config"')],
    ['past the limit once inflated', deflated(FORMAT_2 + ' '.repeat(3_000_000))],
    [
      'past the limit once expanded',
      FORMAT_2.replace('[0]', JSON.stringify(Array(1000).fill(0))).replace(
        '["a.B"]',
        JSON.stringify(Array(1000).fill('a.B')),
      ),
    ],
  ])('is not believed when %s', (_, text) => expect(parseAnnotation(text, 'u')).toBeUndefined());
});

describe('a cached resource', () => {
  const { uid, firstSeen, pages, mappings } = JSON.parse(FORMAT_2);
  const ledger = { firstSeen, pages, mappings };
  const objectWith = (status, resourceVersion = '8') => ({
    apiVersion: 'metadata.dubbo.io/v1alpha1',
    kind: 'ServiceNameMapping',
    metadata: { name: 'b', uid, resourceVersion, generation: 1, creationTimestamp: '2026-01-01T00:00:00Z' },
    spec: { interfaceName: 'a.B', applicationNames: ['shop'] },
    status,
  });

  it('holds its ledger once, and still knows its whole status', () => {
    const status = { observedGeneration: 1, ledger };
    const resource = digestRecordResource('ServiceNameMapping', objectWith(status));
    expect(resource.status).toEqual({ observedGeneration: 1 });
    expect(storedStatusOf(resource)).toEqual(status);
  });

  it('keeps a damaged ledger in its status, so that the next patch replaces it', () => {
    const status = { ledger: { ...ledger, firstSeen: 'soon' } };
    expect(storedStatusOf(digestRecordResource('ServiceNameMapping', objectWith(status)))).toEqual(status);
  });

  it('takes its seniority from the ledger of each version', () => {
    const first = digestRecordResource('ServiceNameMapping', objectWith({}));
    const second = digestRecordResource('ServiceNameMapping', objectWith({ ledger }, '9'), first, 'event');
    expect([first, second].map(({ claimant }) => claimant.seniority[1])).toEqual([8, 7]);
  });
});
