import { signConfigRequest, signNamingRequest } from '../../../src/stores/nacos/access-key.js';
import type { SimulatorOptions } from './options.js';

type Fields = Record<string, unknown>;

/**
 * Takes a request only if it carries what the store would sign for the same request at the same time. So a request of
 * Nacos's Java client that passes shows that the two agree.
 */
export class Signatures {
  /** The kinds of request that passed, and of those that did not. */
  readonly accepted = new Set<string>();
  readonly refused = new Set<string>();
  readonly #key: SimulatorOptions['accessKey'];

  constructor(key: SimulatorOptions['accessKey']) {
    this.#key = key;
  }

  verify(kind: string, service: 'config' | 'naming', request: Fields, carried: Fields) {
    if (!this.#key) return true;
    const key = { region: undefined, ...this.#key };
    const { tenant, namespaceId, group, groupName, serviceName } = request as Record<string, string | undefined>;
    const valueOf = (name: string) => String(carried[name] ?? carried[name.toLowerCase()]);
    const time = Number.parseInt(valueOf(service === 'config' ? 'Timestamp' : 'data')) || 0;
    const expected =
      service === 'config'
        ? signConfigRequest(key, { tenant: tenant ?? namespaceId, group: group ?? groupName }, time)
        : signNamingRequest(key, { group: groupName, service: serviceName }, time);
    const isRight = Object.entries(expected).every(([name, value]) => valueOf(name) === value);
    (isRight ? this.accepted : this.refused).add(kind);
    return isRight;
  }
}
