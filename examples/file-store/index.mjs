// A metadata center in a folder, one file for each record:
//   dubbo-metadata --plugin ./examples/file-store/index.mjs apply -f records.yaml --address file:///tmp/center
import { randomUUID } from 'node:crypto';
import { watch } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const LOCK_DEADLINE_MS = 10_000;
const MAX_FILE_NAME = 240;

/** @param {typeof import('dubbo-metadata-operator')} library */
export default function setUp(library) {
  library.registerStore('file', (address, context) => new FileStore(library, address, context));
}

class FileStore {
  maxValueBytes = 1024 * 1024;
  #library;
  #folder;
  #context;
  #listeners = new Map();
  #connecting;
  #watcher;
  #closed = false;

  constructor(library, address, context) {
    if (address.endpoints.length > 0 || !address.path) {
      throw new library.StoreError('InvalidCenter', 'write the address like file:///var/lib/dubbo');
    }
    this.#library = library;
    this.#folder = address.path;
    this.#context = context;
  }

  /** The key is the file's name. Escaping each part keeps any text inside the folder, and lets `list` read it back. */
  keyOf(record) {
    const parts = FIELDS[record.kind].map((field) => encodeURIComponent((record[field] ?? '').toWellFormed()));
    const key = [record.kind, ...parts].join(',');
    if (key.length > MAX_FILE_NAME) throw this.#error('InvalidKey', 'the names are too long for a file; shorten them');
    return key;
  }

  connect() {
    return this.#guarded(() => undefined);
  }

  read(key) {
    return this.#guarded(() => this.#read(key));
  }

  async write(key, value, expected) {
    if (Buffer.byteLength(value) > this.maxValueBytes) throw this.#error('RecordTooLarge', 'a record is at most 1 MiB');
    return this.#ifUnchanged(key, expected, async (path) => {
      // Renaming is atomic, so a reader never sees half a record.
      const draft = join(this.#folder, `.${randomUUID()}`);
      await writeFile(draft, value);
      await rename(draft, path);
    });
  }

  remove(key, expected) {
    return this.#ifUnchanged(key, expected, (path) => rm(path));
  }

  async *list() {
    for (const key of await this.#guarded(() => readdir(this.#folder))) {
      const record = recordOf(key);
      const stored = record && (await this.read(key));
      if (stored) yield { key, record, ...stored };
    }
  }

  watch(key, onChange) {
    const listeners = this.#listeners.get(key) ?? new Set();
    const listener = () => onChange();
    this.#listeners.set(key, listeners.add(listener));
    return () => void (listeners.delete(listener) && listeners.size === 0 && this.#listeners.delete(key));
  }

  async close() {
    this.#closed = true;
    await this.#connecting?.catch(() => undefined);
    this.#watcher?.close();
  }

  async #open() {
    await mkdir(this.#folder, { recursive: true });
    this.#watcher = watch(this.#folder, (_event, key) => this.#listeners.get(key)?.forEach((listener) => listener()));
    this.#watcher.on('error', (error) => this.#lost(error));
    this.#context.onUp();
  }

  /** The next call opens the folder again. */
  #lost(error) {
    const failure = this.#error('CenterUnreachable', `cannot use the folder ${this.#folder}: ${error.code}`);
    this.#connecting = undefined;
    this.#context.onDown(failure);
    return failure;
  }

  /** Connects if need be, and lets nothing but a StoreError out. */
  async #guarded(work) {
    if (this.#closed) throw this.#error('CenterUnreachable', 'the store is closed');
    await (this.#connecting ??= this.#open().catch((error) => Promise.reject(this.#lost(error))));
    try {
      return await work();
    } catch (error) {
      throw this.#library.StoreError.from(error);
    }
  }

  /** The text itself is the ticket. */
  async #read(key) {
    if (!recordOf(key)) throw this.#error('InvalidKey', 'that is not a key of the file store');
    const value = await readFile(join(this.#folder, key), 'utf8').catch(unless('ENOENT'));
    return value === undefined ? undefined : { value, ticket: value };
  }

  /** Compare-and-set. Only one process can create a folder, which makes that a lock. */
  #ifUnchanged(key, expected, change) {
    return this.#guarded(async () => {
      if ((await this.#read(key))?.ticket !== expected?.ticket) return false;
      const lock = join(this.#folder, `.${key}.lock`);
      const deadline = Date.now() + LOCK_DEADLINE_MS;
      while (!(await mkdir(lock).then(() => true, unless('EEXIST')))) {
        if (Date.now() > deadline) throw this.#error('StoreFailed', `${lock} is held; remove it if its owner has died`);
        await delay(5);
      }
      try {
        if (this.#closed) throw this.#error('CenterUnreachable', 'the store is closed');
        if ((await this.#read(key))?.ticket !== expected?.ticket) return false;
        await change(join(this.#folder, key));
        return true;
      } finally {
        await rmdir(lock);
      }
    });
  }

  #error(reason, message) {
    return new this.#library.StoreError(reason, message);
  }
}

const FIELDS = {
  definition: ['interfaceName', 'version', 'group', 'side', 'application'],
  app: ['application', 'revision'],
  mapping: ['interfaceName'],
};

function recordOf(key) {
  const [kind, ...parts] = key.split(',');
  if (!Object.hasOwn(FIELDS, kind) || FIELDS[kind].length !== parts.length || key.includes('/')) return undefined;
  try {
    const fields = FIELDS[kind].map((field, index) => [field, decodeURIComponent(parts[index])]);
    return { kind, ...Object.fromEntries(fields.filter(([, text]) => text !== '')) };
  } catch {
    return undefined;
  }
}

/** For `catch`: swallows one error code. */
function unless(code) {
  return (error) => {
    if (error.code !== code) throw error;
  };
}
