import { createHash } from 'node:crypto';

/** A stream of choices that follows from its seed alone. Each actor has one, so timing cannot reorder another's. */
export function seededRandom(seed: string) {
  let drawn = 0;
  const below = (limit: number) => createHash('sha256').update(`${seed} ${drawn++}`).digest().readUInt32BE() % limit;
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  return {
    below,
    pick,
    /** At least one. */
    some: <Item>(items: readonly Item[]) => [...new Set([pick(items), ...items.filter(() => below(2))])],
    shuffled: <Item>(items: readonly Item[]) =>
      items
        .map((item) => ({ item, order: below(2 ** 30) }))
        .sort((a, b) => a.order - b.order)
        .map(({ item }) => item),
  };
}

export type Random = ReturnType<typeof seededRandom>;
