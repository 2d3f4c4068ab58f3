import { chmodSync, cpSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import packageJson from '../../package.json' with { type: 'json' };
import { createProgram } from '../../src/cli/program.js';
import { dubboMetadata, fileStorePlugin, folderWith, manifest } from '../support/command.js';
import { builtCommand } from '../support/operator-process.js';
import { kubectl } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { attempt, freePort, startProcess } from '../testbed/process.js';

const mappings = (count: number) =>
  Array.from({ length: count }, (_, index) =>
    manifest('ServiceNameMapping', `m${index}`, { interfaceName: `a.B${index}`, applicationNames: ['shop'] }),
  );

describe('the command', () => {
  it.for(createProgram().commands)('has examples in the help of $_name', (command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toContain(`dubbo-metadata ${command.name()}`);
    expect(help).toContain('Examples:');
  });

  it('lists every command under the job that it does', async () => {
    const { stdout } = await dubboMetadata(['--help']);
    const sections = [...stdout.matchAll(/^(\S.*):\n((?: {2}.*\n)+)/gm)].filter(([, title]) => title !== 'Options');
    const jobs = sections.map(([, job, lines]) => `${job}: ${lines.match(/(?<=^ {2})\w+/gm)!.join(' ')}`);
    expect(jobs).toEqual([
      'Review API changes before they ship: generate breaking validate render',
      'Keep records from being lost: import diff apply operator crds release',
      'Find out why a consumer has no provider: doctor get resolve',
      'Clean up or move a center: prune delete copy',
      'Get help in your editor and shell: schema completion help',
    ]);
  });

  it.each([
    [['--help'], 0, ''],
    [[], 2, 'Usage:'],
    [['aply'], 2, 'Did you mean apply?'],
    [['apply'], 2, "required option '-f"],
    [['get'], 2, 'no center is named'],
    [['get', '--kind', 'Pod'], 2, 'Use one of ServiceDefinition'],
    [['get', '--address', 'a', '--config', 'b'], 2, 'cannot be used with'],
    [['get', '--address', 'etcd://127.0.0.1:1'], 2, 'load a store with --plugin'],
    [['get', '--plugin', './nowhere.mjs'], 2, 'cannot load the plug-in ./nowhere.mjs: there is no such file'],
    [['validate', '-f', 'nowhere.yaml'], 2, 'cannot read nowhere.yaml: no such file or directory'],
    [['validate', '-f', '-'], 2, 'there is no manifest in -'],
  ])('given %j ends with status %i and no stack', async (args, status, message) => {
    const ran = await dubboMetadata(args);
    expect(ran).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(ran.stderr).not.toMatch(/^\s+at /m);
  });

  it.each(['zookeeper', 'redis', 'nacos'])(
    'says in one line, without the password, that %s is unreachable',
    async (scheme) => {
      const port = await freePort();
      const ran = await dubboMetadata([
        'get',
        '--address',
        `${scheme}://me:hunter2@127.0.0.1:${port}?grpc-port=${port}&timeout=2000`,
      ]);
      expect(ran).toMatchObject({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^error: .*127\.0\.0\.1.*\n$/),
      });
      expect(ran.stderr).not.toContain('hunter2');
    },
  );

  it('ends quietly when its reader has gone', async () => {
    const running = startProcess(process.execPath, [builtCommand, 'render', '-f', '-', '--store', 'redis']);
    running.child.stdout!.destroy();
    running.child.stdin!.end(
      mappings(2000)
        .map((each) => JSON.stringify(each))
        .join('\n'),
    );
    expect([await running.exited, running.printed.stderr]).toEqual([0, '']);
  });

  it('takes the center from the environment, and says so', async () => {
    const env = { DUBBO_METADATA_ADDRESS: `file://${folderWith({})}` };
    const ran = await dubboMetadata(['apply', '-f', '-', '--plugin', fileStorePlugin], { env, input: mappings(1) });
    expect(ran).toMatchObject({
      status: 0,
      stderr: `Using ${env.DUBBO_METADATA_ADDRESS}: set by DUBBO_METADATA_ADDRESS\n`,
    });
  });

  it('loads a package that registers its store with a copy of the library of its own', async () => {
    const cwd = folderWith({
      'node_modules/my-store/package.json': '{"type":"module","exports":"./main.js"}',
      'node_modules/my-store/main.js': `import * as library from './copy/index.js';
        import setUp from ${JSON.stringify(fileStorePlugin)};
        setUp(library);`,
    });
    cpSync(dirname(builtCommand), join(cwd, 'node_modules/my-store/copy'), { recursive: true });
    const args = ['--plugin', 'my-store', 'apply', '-f', '-', '--address', `file://${cwd}/center`];
    expect(await dubboMetadata(args, { cwd, input: mappings(1) })).toMatchObject({ status: 0, stderr: '' });
  });
});

describe.skipIf(lacks(kubectl))('as a kubectl plug-in', () => {
  it('answers to kubectl dubbo-metadata, with its own exit status', async () => {
    const bin = folderWith({});
    chmodSync(builtCommand, 0o755);
    for (const name of Object.keys(packageJson.bin)) symlinkSync(builtCommand, join(bin, name));
    const env = {
      PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
      KUBECONFIG: join(bin, 'none'),
      KUBERC: 'off',
    };
    const input = JSON.stringify(manifest('AppMetadata', 'shop', { services: [] }));
    const ran = await attempt(await kubectl.install(), ['dubbo-metadata', 'validate', '-f', '-', '--store', 'redis'], {
      env,
      input,
    });
    expect(ran).toMatchObject({ status: 1, stdout: expect.stringContaining('spec.application: is required') });
  });
});
