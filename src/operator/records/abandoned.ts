import { describeRecord } from '../../dubbo/identity.js';
import { groupBy } from '../../support/group-by.js';
import type { Context } from '../context.js';
import type { DesiredState } from './desired-state.js';
import type { RecordResource } from './resource.js';

const RECORDS_NAMED = 5;

/** Tells of the records that were due for removal and stay, now that the ledger has let go of them. */
export function tellOfAbandoned(
  { events, log }: Context,
  resource: RecordResource,
  cleanups: DesiredState['cleanups'],
): void {
  const abandoned = cleanups.flatMap(({ center, record, abandoned: why }) => (why ? [{ center, record, why }] : []));
  for (const own of groupBy(abandoned, ({ center, why }) => `${center} ${why.message}`).values()) {
    const [first] = own;
    if (!first) continue;
    const named = own.slice(0, RECORDS_NAMED).map(({ record }) => describeRecord(record.id));
    const records = named.join(', ') + (own.length > named.length ? ` and ${own.length - named.length} more` : '');
    const { reason, message: cause } = first.why;
    // An earlier leader may have removed some, and stopped before it could note that.
    const message = `center ${first.center}: where still stored, these are left as they are, since ${cause}: ${records}`;
    log.warn({ resource: resource.claimant.name, reason }, message);
    events.record(resource, { type: 'Warning', reason, message });
  }
}
