import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { httpBackdoor, httpClient } from './nacos/http-backdoor.js';
import { type NacosServer, outsideView } from './nacos/outside-view.js';
import { freePortPair, GRPC_OFFSET } from './nacos/ports.js';
import { cacheEntry, missingToolchain, type Part } from './part.js';
import { onPath, type RunningProcess, run, scratchFolder, startProcess } from './process.js';

const INSTALL = ['install', 'rnacos', '--version', '0.8.8', '--locked'];
// Unoptimised, it builds in a fraction of the time and is still fast enough.
const QUICK_BUILD = { CARGO_PROFILE_RELEASE_OPT_LEVEL: '0', CARGO_PROFILE_RELEASE_LTO: 'off' };
const entry = cacheEntry('rnacos', ...INSTALL);

/** An independent Nacos server that ignores compare-and-set. Its build takes minutes, so only CI starts one. */
export const rnacos: Part<string> = {
  name: 'rnacos',
  missing() {
    if (onPath('rnacos') || entry.exists()) return undefined;
    if (process.env.CI === 'true') return missingToolchain('cargo');
    return `rnacos is not on PATH; install it with \`cargo ${INSTALL.join(' ')}\``;
  },
  async install() {
    const build = (folder: string) => run('cargo', [...INSTALL, '--root', folder], { env: QUICK_BUILD });
    return onPath('rnacos') ?? join(await entry.ensure(build), 'bin', 'rnacos');
  },
};

export async function startRnacos({ login = false } = {}): Promise<NacosServer> {
  const program = await rnacos.install();
  const port = await freePortPair();
  const credentials = login ? { username: 'nacos', password: `secret-${randomUUID()}` } : {};
  const http = httpClient(`http://127.0.0.1:${port}/nacos`);
  const door = httpBackdoor(http, 'rnacos', '');
  let folder: string;

  async function launch(fresh: boolean, triesLeft = 5): Promise<RunningProcess> {
    if (fresh) folder = scratchFolder('rnacos');
    const server = startProcess(program, [], {
      cwd: folder,
      env: {
        RNACOS_SDK_HOST: '127.0.0.1',
        RNACOS_HTTP_PORT: String(port),
        RNACOS_GRPC_PORT: String(port + GRPC_OFFSET),
        RNACOS_HTTP_CONSOLE_PORT: '0',
        RNACOS_DATA_DIR: folder,
        RNACOS_ENABLE_OPEN_API_AUTH: String(login),
        RNACOS_INIT_ADMIN_USERNAME: credentials.username,
        RNACOS_INIT_ADMIN_PASSWORD: credentials.password,
        RUST_LOG: 'warn',
      },
    });
    const panicked = () => server.output().includes('panicked');
    // It answers before it has elected itself, and until then takes no write.
    await server.waitUntil('rnacos to take a write', async () => {
      if (panicked()) return true;
      await http.logIn(credentials);
      await door.delete('testbed/ready');
      return true;
    });
    if (!panicked()) return server;
    // On a busy machine its election can overtake its own set-up, which kills one thread and leaves the rest running.
    await server.stop();
    if (triesLeft === 0) throw new Error(`rnacos keeps failing to start:\n${server.output()}`);
    return launch(fresh, triesLeft - 1);
  }

  let server = await launch(true);
  const kill = async () => void (await server.stop());

  return {
    ...outsideView(door),
    address: `nacos://${login ? `${credentials.username}:${credentials.password}@` : ''}127.0.0.1:${port}`,
    port,
    /** Each write is one entry of its Raft log, and so is each login. */
    writeCount: async () => (await http.json('GET', '/v1/raft/metrics')).last_log_index,
    kill,
    async restart({ wiped = false } = {}) {
      server = await launch(wiped);
    },
    stop: kill,
  };
}
