import type { Listed } from '../contract.js';
import type { Database, Summary } from './database.js';
import { formatKey, readConfig } from './layout.js';
import { storedOf } from './transport.js';

/** The configs of a namespace that may be Dubbo's. `root` is the group whose definitions count. */
export async function* listRecords(database: Database, root: string): AsyncIterable<Listed> {
  const seen = new Set<string>();
  for await (const page of database.pages()) {
    const fresh = page.filter((summary) => !seen.has(formatKey(summary)) && seen.add(formatKey(summary)));
    const entries = await Promise.all(fresh.map((summary) => entryOf(summary, database, root)));
    yield* entries.filter((entry) => entry !== undefined);
  }
}

async function entryOf(summary: Summary, database: Database, root: string): Promise<Listed | undefined> {
  const { content, modifiedAt } = summary;
  // Revisions are pruned by age, so for them the time is worth another request.
  const needsRow =
    content === undefined ||
    (modifiedAt === undefined && database.hasRows && readConfig(summary, content, root)?.record.kind === 'app');
  const row = needsRow ? await database.row(summary) : { ...storedOf(content), modifiedAt };
  const reading = row && readConfig(summary, row.value, root);
  if (!reading) return undefined;
  const { value, ticket } = row;
  return { key: formatKey(summary), value, ticket, ...reading, ...(row.modifiedAt && { modifiedAt: row.modifiedAt }) };
}
