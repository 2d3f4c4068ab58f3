import type { Listed } from '../contract.js';
import type { Connection } from './connection.js';
import type { KeyReading, RedisLayout } from './layout.js';
import { storedOf } from './reader.js';
import { hasDigestKey, isSurelyDubbos, mayBeRecord, mayStartRecord, PREFIX_BYTES } from './recognition.js';
import { explain, Refusal } from './refusal.js';
import type { Session } from './session.js';

const PAGE = ['COUNT', 1000] as const;
/** Replies count against the server's maxmemory until we have taken them, so few bytes are asked for at a time. */
const BYTES_IN_FLIGHT = 2 ** 20;
const FIRST_READS_IN_FLIGHT = 8;

interface Candidate {
  readonly key: string;
  readonly reading: KeyReading;
}

/** Every string and field that may be a record. Other people's values are neither fetched whole nor kept. */
export async function* listRecords(session: Session, layout: RedisLayout): AsyncIterable<Listed> {
  // A scan may give a name twice.
  const seen = new Set<string>();
  const sources = session.topology.masters.map((master) => listStrings(session, master, layout));
  for (const source of [...sources, listMappings(session, layout)]) {
    for await (const entry of source) if (seen.size < seen.add(entry.key).size) yield entry;
  }
}

async function* listStrings(session: Session, master: Connection, layout: RedisLayout): AsyncIterable<Listed> {
  let inFlight = FIRST_READS_IN_FLIGHT;
  for await (const waiting of scanCandidates(session, master, layout)) {
    while (waiting.length > 0) {
      const fetched = await Promise.all(waiting.splice(-inFlight).map((candidate) => fetch(session, candidate)));
      const entries = fetched.filter((entry) => entry !== undefined);
      const bytes = entries.reduce((sum, { value }) => sum + value.length, 1);
      inFlight = Math.min(2 * inFlight, PAGE[1], Math.ceil((fetched.length * BYTES_IN_FLIGHT) / bytes));
      yield* entries.filter((entry) => isSurelyDubbos(entry) || mayBeRecord(entry, entry.value));
    }
  }
}

/** Page by page, the keys that are worth fetching. */
async function* scanCandidates(
  { topology }: Session,
  master: Connection,
  layout: RedisLayout,
): AsyncIterable<Candidate[]> {
  // Redis 5 cannot scan by type.
  const ofType = (await master.ask(['SCAN', 0, 'COUNT', 1, 'TYPE', 'string'])) ? ['TYPE', 'string'] : [];
  let hasGetrange = true;

  async function isWorthFetching({ key, reading }: Candidate): Promise<boolean> {
    if (!hasGetrange || isSurelyDubbos(reading)) return true;
    try {
      const prefix = await topology.send(topology.slotOf(key), ['GETRANGE', key, 0, PREFIX_BYTES - 1]);
      return mayStartRecord(reading, String(prefix));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.refusedCommand) hasGetrange = false;
      return true;
    }
  }

  const scan = (cursor: string): Promise<unknown> => master.call(['SCAN', cursor, 'MATCH', '*:*', ...PAGE, ...ofType]);
  for await (const page of pages('SCAN', scan)) {
    const candidates = page.map(String).flatMap((key) => {
      const reading = layout.readStringKey(key);
      return reading ? [{ key, reading }] : [];
    });
    const worth = await Promise.all(candidates.map(isWorthFetching));
    yield candidates.filter((_, index) => worth[index]);
  }
}

async function fetch({ reader }: Session, { key, reading }: Candidate): Promise<Listed | undefined> {
  try {
    const stored = await reader.read(key);
    return stored && { key, ...stored, ...reading };
  } catch (error) {
    // Being denied a key means little unless it looks like Dubbo's.
    const matters = isSurelyDubbos(reading) || hasDigestKey(reading);
    const code = error instanceof Refusal && !error.refusedCommand && error.code;
    if (code === 'WRONGTYPE' || (code === 'NOPERM' && !matters)) return undefined;
    throw explain(error, key);
  }
}

async function* listMappings({ topology }: Session, layout: RedisLayout): AsyncIterable<Listed> {
  const scan = (cursor: string): Promise<unknown> =>
    topology.send(topology.slotOf(layout.hash), ['HSCAN', layout.hash, cursor, ...PAGE]);
  for await (const page of pages(layout.hash, scan)) {
    for (let at = 0; at < page.length; at += 2) {
      const [field, value] = [String(page[at]), page[at + 1]];
      const reading = layout.readField(field);
      if (reading && value) yield { key: layout.keyOfField(field), ...storedOf(value), ...reading };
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
