import { type Address, formatEndpoint, rootOf } from '../../dubbo/address.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Listed, Store, StoreContext, StoreWarning, Stored } from '../contract.js';
import { StoreError } from '../errors.js';
import { Reconnector, type Route } from '../reconnector.js';
import { checkSize } from '../size.js';
import { Watchers } from '../watchers.js';
import {
  type ConfigId,
  escapeName,
  formatKey,
  keyOf,
  MAPPING_GROUP,
  MAX_VALUE_BYTES,
  nameFault,
  olderKeysOf,
  parseKey,
} from './layout.js';
import { createLimiter } from './limiter.js';
import { listRecords } from './listing.js';
import { ReadBack, type View } from './read-back.js';
import { ServerList } from './server-list.js';
import { loadTransport, openSession, type Session } from './session.js';
import { type Server, type Settings, settingsOf } from './settings.js';
import { ABSENT, md5Of, storedOf } from './transport.js';

/** A mapping with no names, since Nacos refuses blank content. */
const EMPTY_MAPPING = ',';
/** A condition that no MD5 meets, which makes a write create-only. A blank one would make it unconditional. */
const ONLY_IF_ABSENT = '0';
const CHANGES_IN_FLIGHT = 16;
const STUCK_AFTER = 3;

export class NacosStore implements Store {
  readonly maxValueBytes: number;
  readonly #root: string;
  readonly #settings: Settings;
  readonly #servers: ServerList;
  readonly #reconnector: Reconnector<Session>;
  readonly #readBack = new ReadBack();
  /** A change holds its turn from the look before it, so that no queue widens the gap between the two. */
  readonly #limited = createLimiter(CHANGES_IN_FLIGHT);
  readonly #watchers = new Watchers();
  /** How many times running each key has refused a condition that it met. */
  readonly #unexplained = new Map<string, number>();
  #loading: Promise<unknown> | undefined;
  #latest: Session | undefined;

  constructor(address: Address, context: StoreContext) {
    const settings = (this.#settings = settingsOf(address));
    this.#root = checkedRoot(rootOf(address));
    this.maxValueBytes = MAX_VALUE_BYTES[settings.transport];
    this.#servers = new ServerList(settings);
    const routeTo = (server: Server): Route<Session> => ({
      server: `Nacos at ${formatEndpoint(server)}${settings.transport === 'grpc' ? ` or its gRPC port ${server.grpcPort}` : ''}`,
      open: (scope) => openSession(server, settings, scope, (key) => this.#watchers.announce(key)),
    });
    const routes = async (): Promise<Route<Session>[]> => (await this.#servers.get()).map(routeTo);
    this.#reconnector = new Reconnector(routes, settings.timeoutMs, context);
  }

  keyOf(record: RecordId): string {
    return keyOf(record, this.#root);
  }

  olderKeysOf(record: RecordId): Map<string, string> {
    return olderKeysOf(record, this.#root);
  }

  connect(): Promise<void> {
    return this.#use(() => Promise.resolve());
  }

  async read(key: string, likely?: string): Promise<Stored | undefined> {
    const id = parseKey(key);
    return this.#use((session) => this.#readBack.read(this.#view(session, id, likely)));
  }

  async write(key: string, value: string, expected: Stored | undefined): Promise<boolean> {
    const id = parseKey(key);
    const { value: content, ticket } = this.#storable(id, value);
    return this.#use(async (session) => {
      const { casFault, transport } = session;
      if (casFault && id.group === MAPPING_GROUP && !this.#settings.verifyMappings) throw casUnsupported(casFault);
      const view = this.#view(session, id, content);
      const from = md5Of(expected);
      const outcome = await this.#limited(async () => {
        // Even a sound condition is checked only against a config that exists, and would bring a deleted one back.
        const holds = casFault ? await stillHolds(view, from) : !expected || md5Of(await view.cached()) === from;
        if (!holds) return 'changed';
        return (await transport.publish(id, content, expected?.ticket ?? ONLY_IF_ABSENT)) ? 'accepted' : 'refused';
      });
      const unexplained = outcome === 'refused' && !(await this.#readBack.sawOtherWriter(view, from));
      this.#checkNotStuck(key, unexplained && expected !== undefined);
      return outcome === 'accepted' && this.#readBack.confirm(view, from, ticket);
    });
  }

  async remove(key: string, expected: Stored): Promise<boolean> {
    const id = parseKey(key);
    // Nacos has no conditional delete, and a plain one could take a name that a provider has just added.
    if (id.group === MAPPING_GROUP) {
      if (expected.value !== EMPTY_MAPPING) return this.write(key, EMPTY_MAPPING, expected);
      return md5Of(await this.read(key)) === expected.ticket;
    }
    return this.#use(async (session) => {
      const view = this.#view(session, id);
      const deleted = await this.#limited(async () => {
        const holds = await stillHolds(view, expected.ticket);
        if (holds) await session.transport.delete(id);
        return holds;
      });
      return deleted && this.#readBack.confirm(view, expected.ticket, ABSENT);
    });
  }

  async *list(): AsyncIterable<Listed> {
    yield* await this.#use(({ database }) => Promise.resolve(listRecords(database, this.#root)));
  }

  watch(key: string, onChange: () => void): () => void {
    const stop = this.#watchers.add(key, onChange);
    return () => {
      stop();
      if (!this.#watchers.has(key)) this.#latest?.transport.unfollow(key);
    };
  }

  warnings(): Promise<StoreWarning[]> {
    return this.#use((session) => session.warnings(this.#root));
  }

  close(): Promise<void> {
    this.#servers.close();
    return this.#reconnector.close();
  }

  async #use<T>(task: (session: Session) => Promise<T>): Promise<T> {
    // Loading takes a while, which must not count against the time to connect.
    await (this.#loading ??= loadTransport(this.#settings));
    const session = (this.#latest = await this.#reconnector.session());
    return session.guard(task(session));
  }

  #view({ transport, database }: Session, id: ConfigId, likely?: string): View {
    const key = formatKey(id);
    return {
      key,
      cached: () => (this.#watchers.has(key) ? transport.follow(id, likely) : transport.query(id)),
      actual: () => database.md5(id),
    };
  }

  #storable({ group }: ConfigId, value: string): Stored {
    checkSize(
      Buffer.byteLength(value),
      this.maxValueBytes,
      this.#settings.transport === 'grpc' ? 'Nacos' : 'Nacos over HTTP',
    );
    if (value.trim() !== '') return storedOf(value);
    if (group === MAPPING_GROUP) return storedOf(EMPTY_MAPPING);
    throw new StoreError('StoreFailed', 'Nacos cannot hold a blank value; remove the record instead');
  }

  /** Once may be another writer whose change was undone. Again and again, it is the record that Nacos 3.0 can leave broken. */
  #checkNotStuck(key: string, unexplained: boolean): void {
    if (!unexplained) return void this.#unexplained.delete(key);
    const count = (this.#unexplained.get(key) ?? 0) + 1;
    this.#unexplained.set(key, count);
    if (count < STUCK_AFTER) return;
    throw new StoreError(
      'CasStuck',
      `Nacos refuses every conditional write to ${key} although nobody changes it, as Nacos 3.0 does after two clients created a config at once; publish its content again, unchanged, in the Nacos console`,
    );
  }
}

function checkedRoot(root: string): string {
  const fault = root === MAPPING_GROUP ? 'Nacos keeps mappings in that group' : nameFault('group', escapeName(root));
  if (fault) throw new StoreError('InvalidCenter', `the center needs another group: ${fault}`);
  return root;
}

/** The nearest thing to a condition where the server takes none: a look just before the change. */
async function stillHolds(view: View, md5: string): Promise<boolean> {
  return md5Of(await view.cached()) === md5 && ((await view.actual()) ?? md5) === md5;
}

function casUnsupported(fault: string): StoreError {
  return new StoreError(
    'CasUnsupported',
    `a mapping is never written blindly, and ${fault}. To accept that a name added at the same moment may be lost, set mapping-writes=verify`,
  );
}
