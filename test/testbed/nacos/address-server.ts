import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { freePort } from '../process.js';

/** What Nacos calls an endpoint, for one test: it answers every request with `list`. */
export async function startAddressServer(list: string) {
  const port = await freePort();
  const state = { list, status: 200, asked: [] as string[], parameters: `endpoint=127.0.0.1&endpointPort=${port}` };
  const server = createServer(({ url = '' }, response) => {
    state.asked.push(url);
    response.writeHead(state.status).end(state.list);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return state;
}
