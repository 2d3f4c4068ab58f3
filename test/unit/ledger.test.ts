import { describe, expect, it } from 'vitest';
import { formatLedger, parseLedger } from '../../src/operator/records/ledger.js';

// Stored on users' resources: every later release has to read this very text.
const FORMAT_1 =
  '{"format":1,"uid":"u","firstSeen":7,"pages":[{"center":"zk","byDefault":true,"records":[' +
  '{"id":{"kind":"definition","interfaceName":"a.B","version":"1","group":"g","side":"provider","application":"shop"}},' +
  '{"id":{"kind":"app","application":"shop","revision":"r1"}},' +
  '{"id":{"kind":"mapping","interfaceName":"a.B"},"names":["shop"]}]}]}';

describe('the ledger', () => {
  it('reads format 1, and writes it back unchanged', () => {
    expect(formatLedger(parseLedger(FORMAT_1, 'u')!, 'u')).toBe(FORMAT_1);
  });

  it.each([
    ['copied from another resource', FORMAT_1.replace('"u"', '"other"')],
    ['cut short', FORMAT_1.slice(0, -3)],
    ['edited to leave its key', FORMAT_1.replace('"r1"', '"../../config"')],
  ])('is not believed when %s', (_, text) => expect(parseLedger(text, 'u')).toBeUndefined());
});
