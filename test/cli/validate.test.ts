import { describe, expect, it } from 'vitest';
import { dubboMetadata, folderWith, manifest } from '../support/command.js';

const definition = (name: string, spec: object = {}) =>
  manifest('ServiceDefinition', name, { interfaceName: 'a.B', application: 'shop', ...spec });

async function validate(input: object[], ...more: string[]) {
  const ran = await dubboMetadata(['validate', '-f', '-', '-o', 'json', ...more], { input });
  return {
    status: ran.status,
    problems: ran.json().problems.map(({ severity, message }) => `${severity}: ${message}`),
  };
}

describe('validate', () => {
  it('names the file, line and field of each error in a folder, and passes over the rest', async () => {
    const cwd = folderWith({
      'deploy/values.yaml': 'replicas: 2',
      'deploy/README.md': '# not YAML: [',
      'deploy/.github/ci.yaml': '[',
      'deploy/shop/greeter.yml': `apiVersion: apps/v1
kind: Deployment
---
apiVersion: metadata.dubbo.io/v1alpha1
kind: AppMetadata
metadata: {name: shop, namespace: east}
spec:
  application: shop
  services:
    - name: a.B
      protcol: tri
      version: 1.10
`,
    });
    const { status, stdout } = await dubboMetadata(['validate', '-f', 'deploy'], { cwd });
    const at = (line: number) => `deploy/shop/greeter.yml:${line}: error: AppMetadata/east/shop: spec.services[0]`;
    expect(status).toBe(1);
    expect(stdout.split('\n')).toEqual([
      `${at(10)}.protocol: is required`,
      `${at(11)}.protcol: unknown field; did you mean "protocol"?`,
      `${at(12)}.version: must be text, and YAML reads it as 1.1; quote it`,
      expect.stringMatching(/^deploy\/values.yaml:1: warning: this is no Kubernetes object/),
      '1 manifest checked, 1 object of other kinds passed over: 3 errors, 1 warning',
      '',
    ]);
  });

  it('finds two manifests that claim one key, unless they go to different centers', async () => {
    expect(
      await validate([definition('one'), definition('two', { codeSource: 'a.jar' }), definition('three')]),
    ).toEqual({
      status: 1,
      problems: [
        expect.stringMatching(/^error: ServiceDefinition\/one at <stdin>:1 claims .* with other content/),
        expect.stringMatching(/^error: ServiceDefinition\/one at <stdin>:1 claims .* with the same content/),
      ],
    });
    const mapping = (name: string) =>
      manifest('ServiceNameMapping', name, { interfaceName: 'a.B', applicationNames: [name] });
    const apart = [definition('one'), definition('two', { centers: ['west'] }), mapping('one'), mapping('two')];
    expect(await validate(apart)).toEqual({ status: 0, problems: [] });
  });

  it('judges keys by the store, where one is chosen', async () => {
    const alike = [definition('one', { version: 'x' }), definition('two', { group: 'x' })];
    expect((await validate(alike)).problems).toEqual([
      expect.stringContaining('zookeeper key /dubbo/metadata/a.B/x/provider/shop'),
    ]);
    expect(await validate(alike, '--store', 'redis')).toEqual({ status: 0, problems: [] });

    const chinese = [definition('one', { group: '组' })];
    expect(await validate(chinese)).toEqual({
      status: 0,
      problems: [expect.stringMatching(/^warning: nacos cannot hold/)],
    });
    expect(await validate(chinese, '--store', 'nacos')).toMatchObject({ status: 1 });
  });
});
