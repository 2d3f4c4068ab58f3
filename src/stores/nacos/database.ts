import { isObject, type JsonObject } from '../../support/json.js';
import type { Stored } from '../contract.js';
import { malformed, refused } from './failures.js';
import type { HttpClient } from './http.js';
import type { ConfigId } from './layout.js';
import { createLimiter } from './limiter.js';
import { payloadOf } from './reply.js';
import { ABSENT, storedOf } from './transport.js';
import { hasAdminApi, type Version } from './version.js';

export interface Row extends Stored {
  readonly modifiedAt: number | undefined;
}

/** A line of a listing. Nacos 2 gives the content but no time, Nacos 3 the time but no content. */
export interface Summary extends ConfigId {
  readonly content: string | undefined;
  readonly modifiedAt: number | undefined;
}

const PAGE_SIZE = 200;
const RETRY_AFTER_MS = 60_000;

/** The HTTP routes that look past the server's cache, into its database. */
export class Database {
  readonly #http: HttpClient;
  readonly #tenant: string;
  readonly #admin: boolean;
  /** The server has twenty database connections for all its clients. */
  readonly #limited = createLimiter(4);
  #closedUntil: number;
  /** False for a server of unknown make, which may only be able to list. */
  readonly hasRows: boolean;

  constructor(http: HttpClient, tenant: string, version: Version | undefined) {
    this.#http = http;
    this.#tenant = tenant;
    this.#admin = hasAdminApi(version);
    this.hasRows = version !== undefined;
    this.#closedUntil = this.hasRows ? 0 : Infinity;
  }

  async row({ dataId, group }: ConfigId): Promise<Row | undefined> {
    const reply = await this.#limited(() =>
      this.#http.send(
        this.#admin
          ? { path: '/v3/admin/cs/config', fields: { dataId, groupName: group, namespaceId: this.#tenant } }
          : { path: '/v1/cs/configs', fields: { show: 'all', dataId, group, tenant: this.#tenant } },
      ),
    );
    const absent = this.#admin
      ? reply.status === 404 && reply.text.includes('"code":20004')
      : reply.status === 200 && reply.text === '';
    if (absent) return undefined;
    if (reply.status !== 200) throw refused('read a config', reply.status);
    const row = payloadOf(reply);
    if (!isObject(row) || typeof row['content'] !== 'string') throw malformed('read a config');
    return { ...storedOf(row['content']), modifiedAt: timeIn(row) };
  }

  /** The MD5 that a config has right now; `undefined` when we may not look, as on Nacos 3 without a login. */
  async md5(id: ConfigId): Promise<string | undefined> {
    if (performance.now() < this.#closedUntil) return undefined;
    try {
      return (await this.row(id))?.ticket ?? ABSENT;
    } catch {
      this.#closedUntil = performance.now() + RETRY_AFTER_MS;
      return undefined;
    }
  }

  /** Every config of the namespace. Pages go by offset, so one may repeat, or be missed while others are deleted. */
  async *pages(): AsyncIterable<Summary[]> {
    for (let pageNo = 1; ; pageNo++) {
      const { pageItems, pagesAvailable } = await this.#page(pageNo);
      if (!Array.isArray(pageItems) || typeof pagesAvailable !== 'number') throw malformed('list configs');
      yield pageItems.filter(isObject).map((item) => ({
        dataId: String(item['dataId']),
        group: String(item['groupName'] ?? item['group']),
        content: typeof item['content'] === 'string' ? item['content'] : undefined,
        modifiedAt: timeIn(item),
      }));
      if (pageNo >= pagesAvailable || pageItems.length === 0) return;
    }
  }

  async #page(pageNo: number): Promise<JsonObject> {
    const paging = { search: 'accurate', dataId: '', pageNo: String(pageNo), pageSize: String(PAGE_SIZE) };
    const request = this.#admin
      ? { path: '/v3/admin/cs/config/list', fields: { ...paging, groupName: '', namespaceId: this.#tenant } }
      : { path: '/v1/cs/configs', fields: { ...paging, group: '', tenant: this.#tenant } };
    const page = await this.#http.json('list configs', request);
    return isObject(page) ? page : {};
  }
}

function timeIn({ modifyTime }: JsonObject): number | undefined {
  return typeof modifyTime === 'number' && modifyTime > 0 ? modifyTime : undefined;
}
