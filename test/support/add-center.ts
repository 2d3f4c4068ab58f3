import { randomUUID } from 'node:crypto';
import type { Scenario } from './scenario.js';

/** A Ready center for a server's address. A real Nacos may come with credentials, which have to go in a Secret. */
export async function addCenter(scenario: Scenario, address: string, spec: object = {}) {
  const [, username = '', password = ''] = /\/\/([^:]*):(.*)@/.exec(address) ?? [];
  const name = `login-${randomUUID()}`;
  await scenario.secret(name, { username, password });
  const center = await scenario.center(address.replace(/\/\/.*@/, '//'), { credentialsSecretRef: { name }, ...spec });
  await center.ready();
  return center;
}
