import { once } from 'node:events';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { configRoutes } from './config-routes.js';
import { namingRoutes } from './naming-routes.js';
import { type Answer, type Call, type Routes, wrapped } from './routes.js';
import type { State } from './state.js';

const MAX_FORM_BYTES = 2 * 1024 * 1024;

function listNamespaces({ options, isFrom }: State) {
  const names = { [isFrom('3') ? 'public' : '']: 'public', ...options.namespaces };
  return wrapped(Object.entries(names).map(([namespace, namespaceShowName]) => ({ namespace, namespaceShowName })));
}

/** The routes that need no token. */
function openRoutes(state: State): Routes {
  const { users, version, isFrom } = state;
  const logIn = ({ fields }: Call) => users.logIn(fields.username, fields.password);
  return {
    'POST /v1/auth/users/login': logIn,
    ...(isFrom('3')
      ? { 'POST /v3/auth/user/login': logIn, 'GET /v3/admin/core/state': () => wrapped({ version }) }
      : {
          'GET /v1/console/server/state': () => ({ body: { version } }),
          'GET /v1/console/namespaces': () => listNamespaces(state),
        }),
  };
}

/** Listens as Nacos's HTTP port. */
export async function openHttpPort(state: State, port: number) {
  const { tls, mutualTls, contextPath = '/nacos' } = state.options;
  const open = openRoutes(state);
  const routes: Routes = {
    ...open,
    ...(state.isFrom('3') && { 'GET /v3/admin/core/namespace/list': () => listNamespaces(state) }),
    ...configRoutes(state),
    ...namingRoutes(state),
  };

  async function answer(request: IncomingMessage, signal: AbortSignal): Promise<Answer> {
    const { method, headers } = request;
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://nacos');
    const route = `${method} ${pathname.slice(contextPath.length)}`;
    const form = await buffer(request);
    state.count(route);
    if (!pathname.startsWith(contextPath) || !routes[route]) return { status: 404, body: 'Not Found' };
    if (form.length > MAX_FORM_BYTES)
      return { status: 500, body: "Required request parameter 'dataId' is not present" };

    const fields = Object.fromEntries([...searchParams, ...new URLSearchParams(form.toString())]);
    const token = headers.authorization?.replace('Bearer ', '') ?? fields.accessToken;
    const need = { admin: route.includes('/admin/'), write: method !== 'GET' && !route.endsWith('/listener') };
    const service = route.includes('/ns/') ? 'naming' : 'config';
    const isAllowed = () =>
      state.users.allows(token, need) && state.signatures.verify(route, service, fields, { ...fields, ...headers });
    if (!open[route] && !isAllowed()) return { status: 403, body: 'authorization failed!' };
    return routes[route]({ fields, headers, signal });
  }

  function handle(request: IncomingMessage, response: ServerResponse) {
    const gone = new AbortController();
    response.on('close', () => gone.abort());
    answer(request, gone.signal).then(
      ({ status = 200, body }) =>
        response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)),
      (error) => response.writeHead(500).end(String(error)),
    );
  }

  const server = tls
    ? https.createServer({ ...tls.server, ca: tls.ca.cert, requestCert: mutualTls }, handle)
    : http.createServer(handle);
  server.keepAliveTimeout = 60_000;
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
