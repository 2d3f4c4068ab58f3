import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import type { TLSSocket } from 'node:tls';
import { afterAll, afterEach, beforeAll, describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { FINALIZER } from '../../src/api/group.js';
import { KubeClient } from '../../src/kube/client.js';
import type { ClusterChoice } from '../../src/kube/kubeconfig.js';
import { proxyFor } from '../../src/kube/proxy.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { launchOperator } from '../support/operator-process.js';
import { ownGate, ownScenario, untilTestEnds } from '../support/operator-suite.js';
import { makeCertificates, openssl } from '../testbed/certificates.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { kubectl } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { attempt, freePort } from '../testbed/process.js';
import { startProxy } from '../testbed/proxy.js';
import { startTunnel } from '../testbed/tunnel.js';

const WHO_AM_I = '/apis/authentication.k8s.io/v1/selfsubjectreviews';
const REVIEW = { apiVersion: 'authentication.k8s.io/v1', kind: 'SelfSubjectReview' };
const PROXY_VARIABLES = ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY'].flatMap((name) => [name, name.toLowerCase()]);
const NOTHING_INHERITED = ['KUBECONFIG', 'KUBERNETES_SERVICE_HOST', ...PROXY_VARIABLES].map((name) => [name, '']);

/** Logs what it was told, and prints the token that it was given. */
const PLUGIN = `#!/bin/sh
echo "$KUBERNETES_EXEC_INFO" >> "$(dirname "$0")/told"
echo '{"apiVersion":"client.authentication.k8s.io/v1","kind":"ExecCredential","status":{"token":"'$TOKEN'"'$1'}}'
`;

interface Situation extends ClusterChoice {
  files: Record<string, object | string | Buffer>;
  env?: Record<string, string>;
}

describe.skipIf(lacks(...controlPlaneParts, openssl))('a kubeconfig', () => {
  // Three ways to one real API server, which stand for two clusters and a proxy.
  let staging: Awaited<ReturnType<typeof startProxy>>;
  let prod: typeof staging;
  let tunnel: Awaited<ReturnType<typeof startTunnel>>;
  let token: string;

  beforeAll(async () => {
    const { port } = inject('cluster');
    token = inject('cluster').token;
    [staging, prod, tunnel] = await Promise.all([startProxy(port), startProxy(port), startTunnel(port)]);
  });
  afterEach(() => void vi.unstubAllEnvs());
  afterAll(() => Promise.all([staging, prod, tunnel].map((server) => server?.stop())));

  /** One context, whose cluster and user bear its name. */
  function config(name: string, { port }, { cluster = {}, user = { token } as object, current = name } = {}) {
    const trust = { 'certificate-authority': inject('cluster').caFile };
    return {
      clusters: [{ name, cluster: { server: `https://127.0.0.1:${port}`, ...trust, ...cluster } }],
      users: [{ name, user }],
      contexts: [{ name, context: { cluster: name, user: name } }],
      'current-context': current,
    };
  }
  const both = (current = 'staging') => ({ a: config('staging', staging, { current }), b: config('prod', prod) });
  const alone = (parts, files = {}) => ({ files: { a: config('a', staging, parts), ...files }, kubeconfig: 'a' });
  const byName = (host: string, more = {}) => ({
    cluster: { server: `https://${host}:${staging.port}`, 'tls-server-name': 'kubernetes.default', ...more },
  });
  const plugin = (more = {}) => ({
    apiVersion: 'client.authentication.k8s.io/v1',
    command: './plugin',
    env: [{ name: 'TOKEN', value: token }],
    interactiveMode: 'IfAvailable',
    ...more,
  });

  /** Lays the files out in a home of their own, and gives both programs. Each says where it went, and as whom. */
  function stage({ files, env = {}, kubeconfig, context }: Situation) {
    const texts = Object.entries(files).map(([name, content]) => [
      name,
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    ]);
    const home = folderWith({ ...Object.fromEntries(texts), plugin: PLUGIN });
    chmodSync(join(home, 'plugin'), 0o755);
    const listed = env.KUBECONFIG?.replace(/[^:]+/g, (name) => join(home, name)) ?? '';
    const whole = { ...Object.fromEntries(NOTHING_INHERITED), ...env, KUBECONFIG: listed, HOME: home, KUBERC: 'off' };
    for (const [name, value] of Object.entries<string>(whole)) vi.stubEnv(name, value);
    const choice = { kubeconfig: kubeconfig && join(home, kubeconfig), context };

    async function observe(ask: () => Promise<{ status }>) {
      const ways = () => ({ staging: staging.accepted(), prod: prod.accepted(), tunnel: tunnel.hosts.length });
      const before = ways();
      const answer = await ask().catch(() => undefined);
      const way = Object.entries(ways()).find(([name, count]) => count > before[name])?.[0];
      return answer ? { way: way === 'tunnel' ? tunnel.hosts.at(-1) : way, ...answer.status.userInfo } : 'refused';
    }
    function connect() {
      const client = new KubeClient(choice);
      onTestFinished(() => client.close());
      return () => client.request<{ status }>('POST', WHO_AM_I, { body: REVIEW });
    }
    async function askKubectl() {
      const flags = Object.entries(choice).flatMap(([flag, value]) => (value ? [`--${flag}=${value}`] : []));
      const args = ['create', '--raw', WHO_AM_I, '-f', '-', ...flags];
      return JSON.parse((await attempt(await kubectl.install(), args, { input: JSON.stringify(REVIEW) })).stdout);
    }
    return { home, connect, ours: () => observe(async () => connect()()), theirs: () => observe(askKubectl) };
  }

  const cases: Record<string, [string, () => Situation]> = {
    'the first current context wins': ['staging', () => ({ files: both(), env: { KUBECONFIG: 'a:b' } })],
    'a file with no current context yields': ['prod', () => ({ files: both(''), env: { KUBECONFIG: 'a:b' } })],
    'a context may be in a later file': ['prod', () => ({ files: both('prod'), env: { KUBECONFIG: 'a:b' } })],
    'missing, empty and repeated files are fine': [
      'prod',
      () => ({ files: { ...both(), empty: '' }, env: { KUBECONFIG: 'missing::empty:b:a:b' } }),
    ],
    'the first of a name wins, whole': [
      'staging',
      () => ({
        files: { a: config('same', staging), b: config('same', prod, { user: { token, as: 'other' } }) },
        env: { KUBECONFIG: 'a:b' },
      }),
    ],
    '--context beats the current one': ['prod', () => ({ files: both(), env: { KUBECONFIG: 'a:b' }, context: 'prod' })],
    '--kubeconfig is not merged': [
      'refused',
      () => ({ files: both(), env: { KUBECONFIG: 'b' }, kubeconfig: 'a', context: 'prod' }),
    ],
    '--kubeconfig must exist': ['refused', () => ({ files: both(), env: { KUBECONFIG: 'a' }, kubeconfig: 'missing' })],
    'a broken file is not passed over': [
      'refused',
      () => ({ files: { ...both(), broken: '{' }, env: { KUBECONFIG: 'broken:a' } }),
    ],
    'one file may not repeat a name': [
      'refused',
      () => ({ files: { a: { ...both().a, users: [...both().a.users, ...both().a.users] } }, kubeconfig: 'a' }),
    ],
    'the home folder comes last': ['prod', () => ({ files: { '.kube/config': both().b } })],
    'UTF-16 and nulls are fine': [
      'prod',
      () => {
        const text = `\ufeff${JSON.stringify(config('a', prod, { user: { token, exec: null, as: '' } }))}`;
        return { files: { a: Buffer.from(text, 'utf16le') }, kubeconfig: 'a' };
      },
    ],
    'paths start at the file that holds them': [
      'staging',
      () => {
        const parts = { cluster: { 'certificate-authority': 'ca' }, user: { tokenFile: 'token' }, current: '' };
        const inner = { 'in/ca': readFileSync(inject('cluster').caFile), 'in/token': `${token}\n` };
        const files = { a: { 'current-context': 'b' }, 'in/b': config('b', staging, parts), ...inner };
        return { files, env: { KUBECONFIG: 'a:in/b' } };
      },
    ],
    'tokenFile beats token': ['staging', () => alone({ user: { token: 'old', tokenFile: 'token' } }, { token })],
    'token stands in for a missing tokenFile': ['staging', () => alone({ user: { token, tokenFile: 'missing' } })],
    'token beats a plug-in': ['staging', () => alone({ user: { token, exec: plugin({ command: 'false' }) } })],
    'a plug-in that fails logs nobody in': ['refused', () => alone({ user: { exec: plugin({ command: 'false' }) } })],
    'an unknown authority is not trusted': ['refused', () => alone({ cluster: { 'certificate-authority': '' } })],
    'impersonation is whole': [
      'staging',
      () =>
        alone({ user: { token, as: 'a', 'as-uid': '7', 'as-groups': ['b', 'c'], 'as-user-extra': { 'd/e': ['f'] } } }),
    ],
    'HTTPS_PROXY is used': [
      'api.localhost',
      () => ({ ...alone(byName('api.localhost')), env: { HTTPS_PROXY: `http://127.0.0.1:${tunnel.port}` } }),
    ],
    'https_proxy needs no scheme': [
      'api.localhost',
      () => ({
        ...alone(byName('api.localhost')),
        env: { https_proxy: `127.0.0.1:${tunnel.port}`, no_proxy: 'other' },
      }),
    ],
    'loopback needs no proxy': ['staging', () => ({ ...alone({}), env: { HTTPS_PROXY: `127.0.0.1:${tunnel.port}` } })],
    'proxy-url beats NO_PROXY, and may be SOCKS': [
      'api.localhost',
      () => ({
        ...alone(byName('api.localhost', { 'proxy-url': `socks5://127.0.0.1:${tunnel.port}` })),
        env: { NO_PROXY: '*' },
      }),
    ],
  };

  it.each(Object.keys(cases))('means what it means to kubectl: %s', async (name) => {
    const [way, situation] = cases[name];
    const { ours, theirs } = stage(situation());
    const expected = await theirs();
    expect(expected.way ?? expected).toBe(way);
    expect(await ours()).toEqual(expected);
  });

  it.each(['*', 'x, HOST ', '.HOST', 'HOST:PORT', 'HOST:1', 'host'])(
    'reads NO_PROXY=%s as kubectl does',
    async (rule) => {
      const envFor = (host: string) => ({
        HTTPS_PROXY: `127.0.0.1:${tunnel.port}`,
        NO_PROXY: rule.replace('HOST', host).replace('PORT', String(staging.port)),
      });
      // kubectl exempts only the lower-case name, so this one shows the rule and still leads to loopback.
      const { way } = await stage({ ...alone(byName('LOCALHOST')), env: envFor('localhost') }).theirs();
      const proxy = proxyFor(new URL(`https://otherhost:${staging.port}`), undefined, envFor('otherhost'));
      expect(way).toBe(proxy ? 'localhost' : 'staging');
    },
  );

  it('tells a plug-in what kubectl tells it', async () => {
    const extensions = [{ name: 'client.authentication.k8s.io/exec', extension: { audience: 'shop' } }];
    const exec = plugin({ provideClusterInfo: true });
    const { home, ours, theirs } = stage(alone({ ...byName('127.0.0.1', { extensions }), user: { exec } }));
    expect([await theirs(), await ours()]).toMatchObject([{ username: 'admin' }, { username: 'admin' }]);
    const [byKubectl, byUs] = readFileSync(join(home, 'told'), 'utf8').match(/.+/g)!;
    expect(JSON.parse(byUs)).toEqual(JSON.parse(byKubectl));
  });

  it.each([
    ['2999', 1],
    ['2000', 2],
  ])('runs a plug-in whose token ends in %s again only when it has', async (year, runs) => {
    const exec = plugin({ args: [`,"expirationTimestamp":"${year}-01-01T00:00:00Z"`] });
    const { home, connect } = stage(alone({ user: { exec } }));
    const ask = connect();
    await Promise.all([ask(), ask()]);
    const later = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
    await ask().finally(() => later.mockRestore());
    expect(readFileSync(join(home, 'told'), 'utf8').match(/.+/g)).toHaveLength(runs);
  });

  it('logs in through an auth-provider', async () => {
    const tokenFile = join(folderWith({ token }), 'token');
    const { ours } = stage(alone({ user: { 'auth-provider': { name: 'tokenFile', config: { tokenFile } } } }));
    expect(await ours()).toMatchObject({ username: 'admin' });
  });

  it('shows the client certificate that kubectl shows', async () => {
    const [{ ca, server, client }, port] = await Promise.all([makeCertificates(), freePort()]);
    const mirror = createServer({ ...server, ca: ca.cert, requestCert: true }, ({ socket }, response) => {
      const userInfo = { username: (socket as TLSSocket).getPeerCertificate().subject.CN };
      response.end(JSON.stringify({ status: { userInfo } }));
    });
    await once(mirror.listen(port, '127.0.0.1'), 'listening');
    onTestFinished(() => mirror.close().closeAllConnections());
    const cluster = { 'certificate-authority': '', 'certificate-authority-data': btoa(ca.cert) };
    const user = { 'client-certificate': 'crt', 'client-key-data': btoa(client.key) };
    const files = { a: config('a', { port }, { cluster, user }), crt: client.cert };
    const { ours, theirs } = stage({ files, kubeconfig: 'a' });
    expect([await theirs(), await ours()]).toEqual([{ username: 'client' }, { username: 'client' }]);
  });

  it('keeps a running client in its cluster, whatever the file comes to say', async () => {
    const expired = config('staging', staging, { user: { token: 'expired' }, current: '' });
    const files = { current: { 'current-context': 'staging' }, a: expired, b: both().b };
    const { home, connect } = stage({ files, env: { KUBECONFIG: 'current:a:b' } });
    const [ask, before] = [connect(), prod.accepted()];
    writeFileSync(join(home, 'current'), 'current-context: prod');
    await expect(ask()).rejects.toMatchObject({ status: 401 });
    writeFileSync(join(home, 'a'), JSON.stringify(config('staging', prod)));
    await expect(ask()).rejects.toThrow('now names another server');
    expect(prod.accepted()).toBe(before);
  });

  it.each([
    ['users: [{name: a, user: {token: "s3cret', /line 1 is not valid YAML$/],
    ['users: [{name: a, user: {token: [s3cret]}}]', /users\.0\.user\.token: .*expected string, received array$/],
    ['{current-context: a, contexts: [{name: b}]}', /no context "a"; it has b$/],
    ['{current-context: a, contexts: [{name: a, context: {cluster: b}}]}', /needs a cluster "b" with a server/],
    ['', /no Kubernetes cluster is configured/],
  ])('names the fault in %j', (text, message) => {
    expect(stage({ files: { a: text }, kubeconfig: 'a' }).connect).toThrow(message);
  });

  it('leads the operator to the context that it is given, and to its namespace', async () => {
    const scenario = await ownScenario();
    const { namespace } = scenario;
    const { a, b } = both();
    Object.assign(b.contexts[0].context, { namespace });
    const { home } = stage({
      files: { a: { ...b, contexts: [...a.contexts, ...b.contexts], 'current-context': 'staging' } },
    });
    const args = ['--context=prod', '--leader-elect', `--namespace=${namespace}`, '--center-selector=none'];
    const operator = await untilTestEnds(launchOperator({ kubeconfig: join(home, 'a'), args }));
    await operator.logged('controllers started');
    expect(operator.output()).toContain(`"context":"prod","server":"https://127.0.0.1:${prod.port}"`);
    expect(await scenario.kubectl.run(['get', 'leases', '--namespace', namespace])).toContain(
      'dubbo-metadata-operator',
    );
  });

  it('leads release to the cluster that kubectl would use, which it names before it writes', async () => {
    const [scenario, first, second] = await Promise.all([ownScenario(), ownGate(), ownGate()]);
    writeFileSync(second.kubeconfig, readFileSync(second.kubeconfig, 'utf8').replaceAll('"gate"', '"prod"'));
    const env = { KUBECONFIG: `${first.kubeconfig}:${second.kubeconfig}` };
    async function release(...args: string[]) {
      await scenario.mapping('a.Api', ['a'], {}, { finalizers: [FINALIZER] });
      const { stderr } = await dubboMetadata(['release', '-n', scenario.namespace, ...args], { env });
      return [stderr.split('\n')[0].replace(/\d+ /, 'PORT '), first.writes().length, second.writes().length];
    }
    expect(await release()).toEqual(['Cluster: http://127.0.0.1:PORT (context gate)', 1, 0]);
    expect(await release('--context=prod')).toEqual(['Cluster: http://127.0.0.1:PORT (context prod)', 1, 1]);
  });
});
