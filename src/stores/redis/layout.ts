import { colonKey, parseColonKey, type RecordId } from '../../dubbo/identity.js';
import type { Listed } from '../contract.js';
import { StoreError } from '../errors.js';

/** Redis takes more, but stalls every other client while it handles it. */
export const MAX_VALUE_BYTES = 10 * 2 ** 20;
export type KeyReading = Pick<Listed, 'record' | 'olderLayout'>;

const SUFFIX = '.metaData';
const MAX_KEY_BYTES = 4096;
/** Control characters, and text that does not survive the trip through UTF-8. */
const UNPRINTABLE = /[\p{Cc}\p{Surrogate}\uFFFD]/u;

/** Dubbo's keys on Redis. A mapping is a field of one hash, and its key here is `{hash}#{field}`. */
export class RedisLayout {
  readonly hash: string;
  /** Where consumers listen for changed mappings. */
  readonly channel: string;
  readonly #fieldPrefix: string;
  readonly #clustered: boolean;

  constructor(root: string, clustered: boolean) {
    this.hash = `${root}:mapping`;
    this.channel = `${this.hash}:queues`;
    this.#fieldPrefix = `${this.hash}#`;
    this.#clustered = clustered;
  }

  keyOf(record: RecordId): string {
    const key = record.kind === 'mapping' ? this.keyOfField(record.interfaceName) : this.#stringKeyOf(record);
    if (key === this.#fieldPrefix) throw invalid('the interface cannot be empty');
    if (UNPRINTABLE.test(key)) throw invalid('names must be well-formed text without control characters');
    if (Buffer.byteLength(key) > MAX_KEY_BYTES)
      throw invalid(`a key is over ${MAX_KEY_BYTES} bytes; shorten the names`);
    return key;
  }

  keyOfField(field: string): string {
    return this.#fieldPrefix + field;
  }

  /** `undefined` for the key of a string. */
  fieldOf(key: string): string | undefined {
    return key.startsWith(this.#fieldPrefix) ? key.slice(this.#fieldPrefix.length) : undefined;
  }

  /** The record that a field of the hash would hold. */
  readField(field: string): KeyReading | undefined {
    return field === '' || UNPRINTABLE.test(field) ? undefined : { record: { kind: 'mapping', interfaceName: field } };
  }

  /** The record that a string would hold, in the present layout or an older one. */
  readStringKey(key: string): KeyReading | undefined {
    if (UNPRINTABLE.test(key) || this.#spellsHash(key)) return undefined;
    const suffixed = key.endsWith(SUFFIX);
    const bare = suffixed ? key.slice(0, -SUFFIX.length) : key;
    const [, application, revision] = /^([^:]+):([^:]+)$/.exec(bare) ?? [];
    const record = application && revision ? { kind: 'app' as const, application, revision } : parseColonKey(bare);
    if (!record) return undefined;
    if (suffixed !== this.#clustered) return { record, olderLayout: suffixed ? 'Dubbo 2.7.0' : 'standalone Redis' };
    return record.kind === 'definition' && colonKey(record) !== bare
      ? { record, olderLayout: 'Dubbo 2.7.2' }
      : { record };
  }

  #stringKeyOf(record: Exclude<RecordId, { kind: 'mapping' }>): string {
    const isApp = record.kind === 'app';
    const bare = isApp ? `${record.application}:${record.revision}` : colonKey(record);
    // Dubbo escapes nothing, so a colon in a name would spell the key of another record.
    if (!(isApp ? /^[^:]+:[^:]+$/ : /^[^:]+(:[^:]*){3}:[^:]+$/).test(bare)) {
      throw invalid('names cannot hold ":", and only the version and the group can be empty');
    }
    if (this.#spellsHash(bare)) throw invalid(`${bare} is the name of Dubbo's mapping hash; choose another revision`);
    return this.#clustered ? bare + SUFFIX : bare;
  }

  /** Ours, or that of any other group in the same database. */
  #spellsHash(key: string): boolean {
    return /^[^:]*:mapping(#|$)/.test(key) || `${key}#`.startsWith(this.#fieldPrefix);
  }
}

function invalid(problem: string): StoreError {
  return new StoreError('InvalidKey', `on Redis, ${problem}`);
}
