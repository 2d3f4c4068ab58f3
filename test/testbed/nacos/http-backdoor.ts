import { createLimiter } from '../../../src/stores/nacos/limiter.js';
import type { Backdoor } from './outside-view.js';

type Fields = Record<string, string>;

/** Sends requests to a server's HTTP port. */
export function httpClient(base: string) {
  const authorization: Fields = {};
  // Nacos fails requests that wait three seconds for one of its database connections.
  const inTurn = createLimiter(8);

  async function send(method: string, path: string, fields: Fields = {}, headers: Fields = {}) {
    const form = new URLSearchParams(fields);
    const [query, body] = method === 'POST' ? ['', form] : [`?${form}`, undefined];
    return inTurn(async () => {
      const response = await fetch(base + path + query, { method, body, headers: { ...authorization, ...headers } });
      // response.text() would drop a byte order mark.
      return { status: response.status, text: Buffer.from(await response.arrayBuffer()).toString() };
    });
  }

  async function json(...call: Parameters<typeof send>) {
    const { status, text } = await send(...call);
    if (status !== 200) throw new Error(`${call[0]} ${call[1]} gave ${status}: ${text}`);
    const body = text === 'ok' ? text : JSON.parse(text || 'null');
    return body?.data ?? body;
  }

  async function logIn({ username, password }: { username?: string; password?: string }) {
    if (!username || !password) return;
    const { accessToken } = await json('POST', '/v1/auth/users/login', { username, password });
    authorization.authorization = `Bearer ${accessToken}`;
  }

  return { send, json, logIn };
}

type Http = ReturnType<typeof httpClient>;

/** A config's name in the spellings of both the v1 and the v3 routes. */
export function nameOf(key: string, tenant: string) {
  const [group, dataId] = key.split('/');
  return { dataId, group, groupName: group, tenant, namespaceId: tenant };
}

// Nobody sends heartbeats for these instances.
const LONG_LIVED = { 'preserved.heart.beat.timeout': '3600000', 'preserved.ip.delete.timeout': '3600000' };

export function httpBackdoor(
  { send, json }: Http,
  flavour: 'Nacos 2' | 'Nacos 3' | 'rnacos',
  tenant: string,
): Backdoor {
  async function cached(key: string): Promise<string | undefined> {
    const { status, text } = await send('GET', '/v1/cs/configs', nameOf(key, tenant));
    if (status === 409) return cached(key);
    if (status !== 200 && status !== 404) throw new Error(`reading ${key} gave ${status}: ${text}`);
    return status === 200 ? text : undefined;
  }

  async function stored(key: string) {
    const name = nameOf(key, tenant);
    if (flavour === 'rnacos') return cached(key);
    if (flavour === 'Nacos 2') return (await json('GET', '/v1/cs/configs', { ...name, show: 'all' }))?.content;
    const { status, text } = await send('GET', '/v3/admin/cs/config', name);
    return status === 404 ? undefined : JSON.parse(text).data.content;
  }

  return {
    cached,
    stored,
    async publish(key, content, casMd5) {
      const { text } = await send(
        'POST',
        '/v1/cs/configs',
        { ...nameOf(key, tenant), content },
        casMd5 ? { casMd5 } : {},
      );
      if (text !== 'true' && !casMd5) throw new Error(`publishing ${key} gave ${text}`);
      return text === 'true';
    },
    delete: (key) => json('DELETE', '/v1/cs/configs', nameOf(key, tenant)),
    async keys() {
      const path = flavour === 'Nacos 3' ? '/v3/admin/cs/config/list' : '/v1/cs/configs';
      const everything = { ...nameOf('/', tenant), search: 'accurate', pageNo: '1', pageSize: '100000' };
      const { pageItems } = await json('GET', path, everything);
      return pageItems.map((item: Fields) => `${item.groupName ?? item.group}/${item.dataId}`);
    },
    async setInstance({ port, enabled = true, metadata, ...names }, present) {
      await json(present ? 'POST' : 'DELETE', '/v1/ns/instance', {
        ...names,
        namespaceId: tenant || 'public',
        port: String(port),
        enabled: String(enabled),
        metadata: JSON.stringify({ ...LONG_LIVED, ...metadata }),
      });
    },
  };
}
