import type { Listed } from '../contract.js';
import type { KeyReading, RedisLayout } from './layout.js';
import { explain, Refusal } from './refusal.js';
import { type Records, storedOf } from './records.js';

const PAGE = ['COUNT', 1000] as const;

/** Every string and field whose name has the shape of a record's. */
export async function* listRecords(records: Records, layout: RedisLayout): AsyncIterable<Listed> {
  const { topology } = records;
  // A scan may give a name twice.
  const seen = new Set<string>();
  const isNew = (key: string): boolean => seen.size < seen.add(key).size;

  for (const master of topology.masters) {
    for await (const page of pages('SCAN', (cursor) => master.call(['SCAN', cursor, 'MATCH', '*:*', ...PAGE]))) {
      const entries = page.map(String).flatMap((key) => {
        const reading = layout.readStringKey(key);
        return reading && isNew(key) ? [readString(records, key, reading)] : [];
      });
      yield* (await Promise.all(entries)).filter((entry) => entry !== undefined);
    }
  }

  const scanHash = (cursor: string): Promise<unknown> =>
    topology.send(topology.slotOf(layout.hash), ['HSCAN', layout.hash, cursor, ...PAGE]);
  for await (const page of pages(layout.hash, scanHash)) {
    for (let at = 0; at < page.length; at += 2) {
      const [field, value] = [String(page[at]), page[at + 1]];
      const [key, reading] = [layout.keyOfField(field), layout.readField(field)];
      if (reading && value && isNew(key)) yield { key, ...storedOf(value), ...reading };
    }
  }
}

async function* pages(subject: string, scan: (cursor: string) => Promise<unknown>): AsyncIterable<Buffer[]> {
  let cursor = '0';
  do {
    const reply = await scan(cursor).catch((error: unknown) => Promise.reject(explain(error, subject)));
    const [next, page] = reply as [Buffer, Buffer[]];
    cursor = next.toString();
    yield page;
  } while (cursor !== '0');
}

async function readString(records: Records, key: string, reading: KeyReading): Promise<Listed | undefined> {
  const { topology } = records;
  try {
    const [stored, ttl] = await Promise.all([records.read(key), topology.send(topology.slotOf(key), ['PTTL', key])]);
    return stored && { key, ...stored, ...reading, ...(Number(ttl) >= 0 && { expiresInMs: Number(ttl) }) };
  } catch (error) {
    // Any `a:b` has the shape of a revision's key, so being denied one means little unless `b` is a digest.
    const surelyDubbos = reading.record.kind !== 'app' || /^[0-9a-f]{32,}$/i.test(reading.record.revision);
    const code = error instanceof Refusal && error.code;
    if (code === 'WRONGTYPE' || (code === 'NOPERM' && !surelyDubbos)) return undefined;
    throw explain(error, key);
  }
}
