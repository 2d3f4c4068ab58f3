import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { dubboMetadata } from '../support/command.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { freePort, run, scratchFolder, startProcess } from '../testbed/process.js';
import { redis, startRedis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const PASSWORD = 'open-sesame';

const TMPDIR = scratchFolder('demo-test');

/** `npm start`, with a process group of its own and a temporary folder of ours, so that what it leaves can be seen. */
function startDemo(args: string[], env = {}) {
  const options = { cwd: root, detached: true, env: { TMPDIR, ...env } };
  const demo = startProcess(process.execPath, ['--import', 'tsx', 'demo/start.ts', ...args], options);
  // tsx keeps its cache there.
  const folders = () => readdirSync(TMPDIR).filter((name) => !name.startsWith('tsx-'));

  async function programs() {
    const table = await run('ps', ['-A', '-ww', '-o', 'pgid=,stat=,args=']);
    return table.split('\n').filter((line) => new RegExp(`^\\s*${demo.child.pid}\\s+[^Z\\s]`).test(line));
  }

  async function ended() {
    const status = await demo.exited;
    expect(folders()).toEqual([]);
    await expect.poll(programs).toEqual([]);
    return status;
  }

  return { ...demo, folders, programs, ended };
}

describe.skipIf(lacks(...controlPlaneParts, zookeeper, redis))('npm start', () => {
  it('shows the examples Ready and their records in both stores, and leaves nothing', async () => {
    const demo = startDemo(['--once']);
    expect(await demo.ended(), demo.output()).toBe(0);
    expect(demo.output().match(/True +Synced/g)).toHaveLength(4);
    const [, inZooKeeper, inRedis] = demo.output().split('Read back from');
    expect(inZooKeeper).toContain('/dubbo/mapping/org.example.Greeter\n    greeter,greeter-canary');
    expect(inRedis).toContain('dubbo:mapping#org.example.Greeter\n    greeter,greeter-canary');
    for (const records of [inZooKeeper, inRedis]) expect(records.match(/^ {4}\{".+\}$/gm)).toHaveLength(3);
  });

  it("uses the user's center without showing its password, and says how to remove what it leaves", async () => {
    const store = await untilTestEnds(startRedis({ password: PASSWORD }));
    const demo = startDemo(['--address', store.address.replace('//', `//:${PASSWORD}@`)]);
    let operator: string | undefined;
    await demo.waitUntil('the operator', async () => {
      return (operator = (await demo.programs()).find((line) => line.includes('cli.js operator')));
    });
    expect(await demo.ended(), demo.output()).toBe(0);
    expect(operator + demo.output()).not.toContain(PASSWORD);
    expect(await store.keys()).toHaveLength(4);

    const removal = /node dist\/cli\.js (delete .+)/.exec(demo.output())![1].split(' ');
    const { stdout } = await dubboMetadata(removal, { cwd: root, env: { DUBBO_METADATA_PASSWORD: PASSWORD } });
    expect(stdout).toMatch(/^4 Deleted$/m);
    expect(await store.keys()).toEqual([]);
  });

  it('leaves nothing when it is interrupted while the servers start', async () => {
    const demo = startDemo([]);
    await demo.waitUntil('the API server', async () => String(await demo.programs()).includes('kube-apiserver'));
    expect(demo.folders()).not.toEqual([]);
    demo.child.kill('SIGINT');
    expect(await demo.ended()).toBe(130);
  });

  it('refuses a center that it cannot reach before it starts anything', async () => {
    const port = await freePort();
    const demo = startDemo(['--address', `redis://:${PASSWORD}@127.0.0.1:${port}`]);
    expect(await demo.ended()).toBe(1);
    expect(demo.printed).toEqual({ stdout: '', stderr: expect.stringMatching(`^\nerror: .*127.0.0.1:${port}`) });
    expect(demo.output()).not.toContain(PASSWORD);
  });

  it('names a missing toolchain and how to get it', async () => {
    const empty = scratchFolder('empty');
    const demo = startDemo([], { PATH: empty, XDG_CACHE_HOME: empty, KUBEBUILDER_ASSETS: '' });
    expect(await demo.ended()).toBe(1);
    expect(demo.output()).toContain('kube-apiserver: go is not on PATH; install Go');
  });
});

it('has valid examples of centers', async () => {
  const { stdout } = await dubboMetadata(['validate', '-f', 'examples/centers'], { cwd: root });
  expect(stdout).toContain('3 manifests checked: 0 errors, 0 warnings');
});
