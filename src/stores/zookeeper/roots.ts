import { StoreError } from '../errors.js';
import type { Registration } from '../registry-contract.js';
import { isNodeName } from './layout.js';
import type { Session } from './session.js';

const CALLS_IN_FLIGHT = 256;
const MAX_SEARCHED_ROOTS = 4096;
/** For a listing of everything. A question about one name, which comes before every removal, goes to every root. */
const MAX_SEARCHED_FOLDERS = 20_000;

/** Where registrations of one sort may be. */
export interface Roots {
  /** The one that the address names. */
  readonly own: string;
  /** Others that are surely Dubbo's. */
  readonly usual: readonly string[];
  /** Every other top-level node is tried too. */
  readonly searches: boolean;
}

/** The node of an application or an interface. It need not exist. */
export interface Folder {
  readonly root: string;
  readonly name: string;
  readonly path: string;
  /** It may be anybody's, so it is no failure when it holds something else. */
  readonly isGuess: boolean;
  /** Nor when it is closed to us, unless it has the very name that was asked about. */
  readonly mayBeClosed: boolean;
  readonly place: Pick<Registration, 'inOtherGroup'>;
}

/** The folder of this name below each root, or with no name, all their folders. */
export async function foldersIn(session: Session, roots: Roots, name: string | undefined): Promise<Folder[]> {
  const known = [...new Set([roots.own, ...roots.usual])];
  const others = roots.searches ? (await topLevelNodes(session)).filter((root) => !known.includes(root)) : [];
  const searched = name === undefined ? await withinBudget(session, others) : others;
  return gather([...known, ...searched], async (root) => {
    const shared = {
      root,
      isGuess: !known.includes(root),
      mayBeClosed: !known.includes(root) && name === undefined,
      place: root === roots.own ? {} : ({ inOtherGroup: true } as const),
    };
    const names = name === undefined ? await orNothing(shared, session.children(root)) : [name];
    return names.filter(isNodeName).map((each) => ({ name: each, path: `${root}/${each}`, ...shared }));
  });
}

async function topLevelNodes(session: Session): Promise<string[]> {
  const names = await orNothing({ mayBeClosed: true }, session.children('/'));
  if (names.length > MAX_SEARCHED_ROOTS) {
    throw new StoreError(
      'StoreFailed',
      `ZooKeeper has over ${MAX_SEARCHED_ROOTS} top-level nodes, too many to search for instances; name each root as a registry, with search-roots=false`,
    );
  }
  return names.filter((name) => name !== 'zookeeper').map((name) => `/${name}`);
}

/** The smallest first, so that one huge tree of another program does not crowd out the rest. */
async function withinBudget(session: Session, roots: readonly string[]): Promise<string[]> {
  const sizeOf = async (root: string) => [{ root, size: (await session.stat(root))?.numChildren ?? 0 }];
  const sized = await gather(roots, (root) => orNothing({ mayBeClosed: true }, sizeOf(root)));
  let left = MAX_SEARCHED_FOLDERS;
  return sized
    .sort((a, b) => a.size - b.size)
    .flatMap(({ root, size }) => (size > 0 && (left -= size) >= 0 ? root : []));
}

export async function orNothing<Item>(
  { mayBeClosed }: Pick<Folder, 'mayBeClosed'>,
  answer: Promise<Item[]>,
): Promise<Item[]> {
  try {
    return await answer;
  } catch (error) {
    if (mayBeClosed && StoreError.from(error).reason === 'AuthenticationFailed') return [];
    throw error;
  }
}

export async function gather<Item, Found>(
  items: readonly Item[],
  find: (item: Item) => Promise<Found[]>,
): Promise<Found[]> {
  const found: Found[][] = [];
  for (let at = 0; at < items.length; at += CALLS_IN_FLIGHT) {
    found.push(...(await Promise.all(items.slice(at, at + CALLS_IN_FLIGHT).map(find))));
  }
  return found.flat();
}
