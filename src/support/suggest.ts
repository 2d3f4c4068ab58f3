import { distance } from 'fastest-levenshtein';

const LONGEST_WORD = 100;

/** The known word that a misspelt one most likely means, if any is near enough. */
export function suggest(word: string, known: readonly string[]): string | undefined {
  const given = word.toLowerCase();
  if (given.length > LONGEST_WORD) return undefined;
  const ranked = known.map((candidate) => ({ candidate, edits: distance(given, candidate.toLowerCase()) }));
  const [nearest] = ranked.sort((a, b) => a.edits - b.edits);
  if (nearest && nearest.edits <= Math.min(given.length / 2, 3)) return nearest.candidate;
  // `params` for `parameters`, `serviceVersion` for `version`.
  const overlaps = (other: string): boolean => other.startsWith(given.slice(0, 5)) || given.endsWith(other);
  return given.length < 3 ? undefined : ranked.find(({ candidate }) => overlaps(candidate.toLowerCase()))?.candidate;
}
