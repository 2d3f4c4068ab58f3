import { expect, it } from 'vitest';
import { dubboMetadata, manifest } from '../support/command.js';
import { simulate } from '../stores/nacos-support.js';

const ID = '7f3a-prod';
const input = [manifest('ServiceNameMapping', 'greeter', { interfaceName: 'a.Greeter', applicationNames: ['shop'] })];

it("names the id when a Nacos namespace is given by its display name, and does the command's work", async () => {
  const nacos = await simulate({ namespaces: { [ID]: 'prod' } });
  const [wrong, right] = ['prod', ID].map((namespace) => `${nacos.address}?namespace=${namespace}`);
  const warningsOf = ({ stderr }: { stderr: string }) =>
    stderr.split('\n').filter((line) => line.startsWith('warning:'));

  for (const args of [
    ['apply', '-f', '-', '--address', wrong],
    ['get', '--address', wrong],
    ['copy', '--address', right, '--to', wrong],
  ]) {
    const ran = await dubboMetadata(args, { input });
    expect(ran.status).toBe(0);
    expect(warningsOf(ran)).toEqual([expect.stringMatching(`namespace=prod: .* set namespace to "${ID}"`)]);
  }
  expect([...nacos.configs.database.keys()]).toEqual(['prod/mapping/a.Greeter']);

  const { findings } = (await dubboMetadata(['doctor', '--address', wrong, '-o', 'json'])).json();
  expect(findings[0]).toMatchObject({
    severity: 'warning',
    code: 'UnknownNamespace',
    message: expect.stringContaining(ID),
  });
});
