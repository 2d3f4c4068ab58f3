import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';

export interface Config {
  content: string;
  md5: string;
  modifyTime: number;
}

export const md5 = (text: string) => createHash('md5').update(text).digest('hex');

export function isLegal({ group = '', dataId = '' }: { group?: string; dataId?: string }) {
  return /^[\w.:-]{1,128}$/.test(group) && /^[\w.:-]{1,256}$/.test(dataId);
}

/** The config service: a database, and the cache that follows it late and serves every ordinary read. */
export class Configs extends EventEmitter<{ change: [path: string] }> {
  readonly database = new Map<string, Config>();
  readonly cache = new Map<string, Config>();
  /** Paths that refuse every conditional write until an unconditional one, as Nacos 3.0 can leave them. */
  readonly stuck = new Set<string>();
  writes = 0;
  /** How many of the coming writes are acknowledged and not applied, like the loser's in a race to create. */
  writesToDrop = 0;
  /** How many of the coming reads find the config locked. */
  readsToRefuse = 0;
  #held: Set<string> | undefined;
  readonly #lagMs: number;
  readonly #keepsPublicApart: boolean;

  constructor(lagMs: number, keepsPublicApart: boolean) {
    super();
    this.setMaxListeners(0);
    this.#lagMs = lagMs;
    this.#keepsPublicApart = keepsPublicApart;
  }

  /** `{tenant}/{group}/{dataId}`, with an empty tenant for the default namespace. */
  pathOf({ tenant = '', group, dataId }: { tenant?: string; group?: string; dataId?: string }) {
    return `${tenant === 'public' && !this.#keepsPublicApart ? '' : tenant}/${group}/${dataId}`;
  }

  /** False when the condition fails. A config that does not exist meets every condition. */
  publish(path: string, content: string, casMd5?: string) {
    const old = this.database.get(path);
    if (casMd5 && old && (old.md5 !== casMd5 || this.stuck.has(path))) return false;
    if (this.writesToDrop > 0) return Boolean(this.writesToDrop--);
    this.database.set(path, { content, md5: md5(content), modifyTime: Date.now() });
    this.#written(path);
    return true;
  }

  delete(path: string) {
    if (this.database.delete(path)) this.#written(path);
  }

  isLocked() {
    return this.readsToRefuse > 0 && Boolean(this.readsToRefuse--);
  }

  cachedMd5(path: string) {
    return this.cache.get(path)?.md5 ?? '';
  }

  list(tenant: string | undefined) {
    const [wanted] = this.pathOf({ tenant }).split('/');
    return [...this.database].flatMap(([path, config]) => {
      const [tenant, group, dataId] = path.split('/');
      return tenant === wanted ? [{ tenant, group, dataId, ...config }] : [];
    });
  }

  /** Stops the cache from following, until the returned function is called. */
  holdCache() {
    const held = (this.#held = new Set<string>());
    return () => {
      this.#held = undefined;
      for (const path of held) this.refresh(path);
    };
  }

  /** Brings the cache up to date. Listeners hear of it only if the content has changed. */
  refresh(path: string) {
    if (this.#held) return void this.#held.add(path);
    const before = this.cachedMd5(path);
    const config = this.database.get(path);
    if (config) this.cache.set(path, config);
    else this.cache.delete(path);
    if (this.cachedMd5(path) !== before) this.emit('change', path);
  }

  #written(path: string) {
    this.writes++;
    this.stuck.delete(path);
    setTimeout(() => this.refresh(path), this.#lagMs).unref();
  }
}
