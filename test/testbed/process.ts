import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const KEPT_OUTPUT = 4_000_000;
const children = new Set<ChildProcess>();
const folders: string[] = [];

process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

export function onPath(program: string) {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, program));
  return candidates.find((path) => existsSync(path));
}

/** A folder that goes when this process does. */
export function scratchFolder(name: string) {
  return removedAtExit(mkdtempSync(join(tmpdir(), `dubbo-metadata-${name}-`)));
}

export function removedAtExit(folder: string) {
  folders.push(folder);
  return folder;
}

const setpriv = onPath('setpriv');

/** Starts a program that cannot outlive this process. `env` adds to the environment. */
export function startProcess(program: string, args: string[], options: SpawnOptions = {}) {
  // The exit handler does not run when this process is killed; on Linux the kernel then does its job.
  const [command, ...rest] = setpriv ? [setpriv, '--pdeathsig', 'KILL', program, ...args] : [program, ...args];
  const child = spawn(command, rest, { ...options, env: { ...process.env, ...options.env } });
  children.add(child);
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text) => {
      printed[stream] += text;
      if (printed[stream].length > 2 * KEPT_OUTPUT) printed[stream] = printed[stream].slice(-KEPT_OUTPUT);
    });
  }
  child.on('error', (error) => (printed.stderr += error.message));
  child.stdin?.on('error', () => undefined);
  const exited = new Promise<number | null>((resolve) => child.on('close', resolve)).finally(() =>
    children.delete(child),
  );
  const output = () => printed.stdout + printed.stderr;
  return {
    child,
    printed,
    output,
    /** The exit status, or null when a signal ended it. */
    exited,
    stop(signal: NodeJS.Signals = 'SIGKILL') {
      child.kill(signal);
      return exited;
    },
    /** Like `waitFor`, but gives up with the program's output as soon as it exits. */
    async waitUntil(what: string, check: () => unknown, timeoutMs?: number) {
      try {
        await waitFor(what, async () => !children.has(child) || (await check()), timeoutMs);
        if (!children.has(child)) throw new Error(`${program} exited while waiting for ${what}`);
      } catch (error) {
        throw new Error(`${(error as Error).message}\n${output().slice(-4000)}`, { cause: error });
      }
    },
  };
}

export type RunningProcess = ReturnType<typeof startProcess>;

/** Runs a program to its end, whatever its exit status. */
export async function attempt(
  program: string,
  args: string[],
  options: SpawnOptions & { input?: string | Buffer } = {},
) {
  const running = startProcess(program, args, options);
  running.child.stdin?.end(options.input);
  return { status: await running.exited, ...running.printed };
}

/** Runs a program that must succeed, and gives its standard output. */
export async function run(...call: Parameters<typeof attempt>) {
  const { status, stdout, stderr } = await attempt(...call);
  if (status !== 0) throw new Error(`${call[0]} ${call[1].join(' ')} failed:\n${(stdout + stderr).slice(-4000)}`);
  return stdout;
}

/** Polls until the check gives something truthy. A check that throws counts as not yet. */
export async function waitFor<T>(what: string, check: () => T, timeoutMs = 120_000) {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    let failure = '';
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      failure = `: ${(error as Error).message}`;
    }
    if (performance.now() > deadline) throw new Error(`timed out waiting for ${what}${failure}`);
    await delay(50);
  }
}

/**
 * A loopback port that stays ours while its server starts or restarts: it lies below the range of outgoing
 * connections, and a UDP socket on the same number keeps other test processes from choosing it.
 */
export async function freePort() {
  for (;;) {
    const port = randomInt(10_000, 30_000);
    if (await reservePort(port)) return port;
  }
}

export async function reservePort(port: number) {
  const marker = createSocket('udp4').unref();
  try {
    await once(marker.bind(port, '127.0.0.1'), 'listening');
    const probe = createServer();
    await once(probe.listen(port, '127.0.0.1'), 'listening');
    await once(probe.close(), 'close');
    return true;
  } catch {
    marker.close();
    return false;
  }
}
