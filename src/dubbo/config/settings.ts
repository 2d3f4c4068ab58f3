import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/group-by.js';
import type { Properties } from './files.js';

/** One source of properties: a file, the environment, a config center. */
export interface Layer {
  readonly origin: string;
  readonly properties: Properties;
  /** Spring's XML declares sections as objects, which no property hides. */
  readonly fromXml?: boolean | undefined;
}

export interface Setting extends Omit<Layer, 'properties'> {
  /** As it is spelt in its layer. */
  readonly name: string;
  /** With its placeholders. */
  readonly text: string;
}

const MAX_VALUE_LENGTH = 16_384;
const MAX_EXPANSIONS = 256;

/** One spelling for `retry-times`, `retryTimes`, `retry.times` and `RETRY_TIMES`. */
export function relaxed(name: string): string {
  return name.toLowerCase().replace(/[-._[\]]/g, '');
}

/** Layers of properties, highest first, looked up under any spelling. */
export class Settings {
  /** Highest first. Within a layer, the later of two spellings is the higher. */
  readonly all: readonly Setting[];
  readonly #byName: ReadonlyMap<string, Setting>;
  readonly #byOwnName: ReadonlyMap<string, readonly Setting[]>;

  constructor(layers: readonly Layer[]) {
    this.all = layers.flatMap(({ properties, ...layer }) =>
      [...properties].reverse().map(([name, text]) => ({ name, text, ...layer })),
    );
    this.#byName = new Map(this.all.toReversed().map((setting) => [relaxed(asDubbos(setting.name)), setting]));
    this.#byOwnName = groupBy(this.all, ({ name }) => relaxed(name));
  }

  find(name: string): Setting | undefined {
    return this.#byName.get(relaxed(name));
  }

  /** The value with its placeholders filled in. Those that nothing fills are added to `missing`. */
  expand(setting: Setting, missing: Set<string>): string {
    let expansions = 0;
    const fill = (text: string): string => {
      if (++expansions > MAX_EXPANSIONS || text.length > MAX_VALUE_LENGTH) {
        throw new InputError(`${describeSetting(setting)} is too long, or its placeholders refer to each other`);
      }
      const placeholder = firstPlaceholder(text);
      if (!placeholder) return text;
      const name = fill(placeholder.name);
      const alike = this.#byOwnName.get(relaxed(name)) ?? [];
      const value =
        alike.find((each) => fillsInSpring(each.name, name))?.text ??
        placeholder.fallback ??
        alike.find((each) => each.name !== setting.name)?.text;
      if (value === undefined) missing.add(name);
      return placeholder.before + fill(value ?? '') + fill(placeholder.after);
    };
    return fill(setting.text).trim();
  }
}

export function describeSetting({ name, origin }: Setting): string {
  return `${name} in ${origin}`;
}

/**
 * Whether a property fills a placeholder of the same letters. An environment variable does, and so does any spelling
 * of a lower-case name with the same dots. But `${DUBBO_REGISTRY_ADDRESS}` does not mean `dubbo.registry.address`.
 */
function fillsInSpring(property: string, placeholder: string): boolean {
  const plain = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
  if (property === placeholder || /^[A-Z0-9_]+$/.test(property)) return true;
  return /^[a-z0-9.-]+$/.test(placeholder) && plain(property) === plain(placeholder);
}

/** dubbo-admin has the same options under a prefix of its own. */
function asDubbos(name: string): string {
  return name
    .replace(/^admin\.config-center$/, '$&.address')
    .replace(/^admin\.(?=(registry|config-center|metadata-report)\.)/, 'dubbo.');
}

interface Placeholder {
  readonly before: string;
  readonly name: string;
  readonly fallback?: string | undefined;
  readonly after: string;
}

/** Spring's `${name}` or `${name:fallback}`, where both parts may hold further ones; or Maven's `@name@`. */
function firstPlaceholder(text: string): Placeholder | undefined {
  if (/^@[\w.-]+@$/.test(text)) return { before: '', name: text.slice(1, -1), after: '' };
  const start = text.indexOf('${');
  let colon: number | undefined;
  for (let at = start + 2, depth = 0; start >= 0 && at < text.length; at++) {
    if (text[at] === ':' && depth === 0) colon ??= at;
    if (text[at] === '{') depth++;
    if (text[at] !== '}' || depth-- > 0) continue;
    const fallback = colon === undefined ? undefined : text.slice(colon + 1, at);
    return {
      before: text.slice(0, start),
      name: text.slice(start + 2, colon ?? at),
      fallback,
      after: text.slice(at + 1),
    };
  }
  return undefined;
}
