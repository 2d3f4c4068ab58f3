import { posix } from 'node:path';
import { InputError } from '../../support/errors.js';
import { matchesGlob } from '../../support/glob.js';
import { decodeText } from '../../support/text-file.js';
import { type Archive, placeOf } from '../archives/archive.js';

/** A text file on the class path. */
export interface Resource {
  readonly name: string;
  /** As shown in messages. */
  readonly place: string;
  /** Reads it, and names it in the `InputError` that the parser may throw. */
  parse<T>(parser: (text: string) => T): T;
}

/**
 * The files at one of Spring's locations: `classpath:dubbo.xml`, `classpath*:spring/*.xml`, or a path from `folder`.
 * Undefined for a location outside the class path, such as `file:` or `nacos:`.
 */
export function findResources(archives: readonly Archive[], location: string, folder = ''): Resource[] | undefined {
  const [, scheme, path = ''] = /^(?:([\w*]+):)?(.*)$/s.exec(location) ?? [];
  if (scheme !== undefined && scheme !== 'classpath' && scheme !== 'classpath*') return undefined;
  const pattern = posix.join('/', scheme ? '' : folder, path).slice(1);
  const namesIn = ({ names }: Archive): string[] =>
    pattern.includes('*')
      ? [...names].filter((name) => matchesPath(pattern.split('/'), name.split('/'))).sort()
      : [pattern].filter((name) => names.has(name));
  const found = archives.map((archive) => namesIn(archive).map((name) => resourceOf(archive, name)));
  return scheme === 'classpath*' ? found.flat() : (found.find((resources) => resources.length > 0) ?? []);
}

export function resourceOf(archive: Archive, name: string): Resource {
  const place = placeOf(archive, name);
  return {
    name,
    place,
    parse(parser) {
      const { text } = decodeText(archive.read(name));
      try {
        return parser(text);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`cannot use ${place}: ${error.message}`) : error;
      }
    },
  };
}

/** Ant's patterns, in which `**` stands for any number of folders. */
function matchesPath(pattern: readonly string[], path: readonly string[]): boolean {
  // How many parts of the path the pattern so far may have used up.
  let ends = [0];
  for (const part of pattern) {
    const [first = Infinity] = ends;
    if (part === '**')
      ends = [...path.keys()].filter((end) => end >= first).concat(first <= path.length ? path.length : []);
    else ends = ends.filter((end) => end < path.length && matchesGlob(part, path[end] ?? '')).map((end) => end + 1);
  }
  return ends.includes(path.length);
}
