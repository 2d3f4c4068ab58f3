import { type Address, rootOf } from '../../dubbo/address.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Listed, Store, StoreContext, Stored } from '../contract.js';
import { StoreError } from '../errors.js';
import { timeoutOf } from '../parameters.js';
import { Reconnector } from '../reconnector.js';
import { checkSize } from '../size.js';
import { Watchers } from '../watchers.js';
import { aclOf } from './acl.js';
import { checkPath, MAX_VALUE_BYTES, mayHoldRecords, olderPathsOf, pathOf, readPath, rootPath } from './layout.js';
import { routesTo, type Session, type Watcher } from './session.js';
import { Tree } from './tree.js';

const NODES_IN_FLIGHT = 256;

export class ZooKeeperStore implements Store {
  readonly maxValueBytes = MAX_VALUE_BYTES;
  readonly #root: string;
  readonly #reconnector: Reconnector<Tree>;
  readonly #watchers = new Watchers();
  /** Watched keys, until the read that their creation sets off. */
  readonly #justCreated = new Set<string>();
  // Listeners run outside the library's parser, where a throw would pass for a broken connection.
  readonly #announce: Watcher = ({ path }) => queueMicrotask(() => this.#watchers.announce(path));

  constructor(address: Address, context: StoreContext) {
    this.#root = rootPath(rootOf(address));
    const acl = aclOf(address);
    const routes = routesTo(address, async (session) => {
      await this.#checkAccess(session);
      return new Tree(session, acl);
    });
    this.#reconnector = new Reconnector(routes, timeoutOf(address), context);
  }

  keyOf(record: RecordId): string {
    return pathOf(this.#root, record);
  }

  olderKeysOf(record: RecordId): Map<string, string> {
    return olderPathsOf(this.#root, record);
  }

  async connect(): Promise<void> {
    await this.#reconnector.session();
  }

  async read(key: string): Promise<Stored | undefined> {
    const tree = await this.#treeFor(key);
    const onChange = this.#watchers.has(key) ? this.#announce : undefined;
    const node = await tree.read(key, onChange, this.#justCreated.delete(key));
    return node && { value: node.value, ticket: node.ticket };
  }

  async write(key: string, value: string, expected: Stored | undefined): Promise<boolean> {
    const data = Buffer.from(value);
    checkSize(data.length, this.maxValueBytes, 'ZooKeeper');
    const tree = await this.#treeFor(key);
    if (!expected && this.#watchers.has(key)) this.#justCreated.add(key);
    return expected ? tree.replace(key, data, expected) : tree.create(key, data);
  }

  async remove(key: string, expected: Stored): Promise<boolean> {
    return (await this.#treeFor(key)).remove(key, expected);
  }

  async *list(): AsyncIterable<Listed> {
    const tree = await this.#reconnector.session();
    const waiting = [this.#root, ...this.#recordFolders()];
    while (waiting.length > 0) {
      const visits = waiting.splice(-NODES_IN_FLIGHT).map((path) => this.#visit(tree, path, waiting));
      yield* (await Promise.all(visits)).filter((entry) => entry !== undefined);
    }
  }

  watch(key: string, onChange: () => void): () => void {
    return this.#watchers.add(key, onChange);
  }

  close(): Promise<void> {
    return this.#reconnector.close();
  }

  #treeFor(key: string): Promise<Tree> {
    checkPath(key);
    return this.#reconnector.session();
  }

  #recordFolders(): string[] {
    return [`${this.#root}/metadata`, `${this.#root}/mapping`];
  }

  /** The server takes any password. A wrong one shows only in that Dubbo's folders are closed to us. */
  async #checkAccess(session: Session): Promise<void> {
    const folders = this.#recordFolders().map((path) => session.get(path));
    const root = session.get(this.#root || '/');
    const [results] = await Promise.all([Promise.allSettled(folders), Promise.allSettled([root])]);
    if (results.some((result) => result.status === 'fulfilled' && result.value)) return;
    for (const probe of [...folders, root]) await probe;
  }

  /** Gives the record at a path, if there is one, and adds its children to `waiting`. */
  async #visit(tree: Tree, path: string, waiting: string[]): Promise<Listed | undefined> {
    const folders = this.#recordFolders();
    try {
      const reading = readPath(this.#root, path);
      const node = reading && (await tree.read(path));
      if (node?.stat.numChildren !== 0 && mayHoldRecords(this.#root, path)) {
        const children = (await tree.session.children(path)).map((name) => `${path}/${name}`);
        for (const child of children.filter((child) => !folders.includes(child))) waiting.push(child);
      }
      if (!reading || !node?.value) return undefined;
      const modifiedAt = Number(node.stat.mtime.readBigInt64BE());
      return { key: path, value: node.value, ticket: node.ticket, modifiedAt, ...reading };
    } catch (error) {
      // Beside Dubbo 3's own folders lie other people's nodes, and one of those being closed to us hides no record.
      const isOurs = folders.some((folder) => `${path}/`.startsWith(`${folder}/`));
      if (isOurs || StoreError.from(error).reason !== 'AuthenticationFailed') throw error;
      return undefined;
    }
  }
}
