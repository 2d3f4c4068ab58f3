import { randomUUID } from 'node:crypto';
import type { SimulatorOptions } from './options.js';

/** The one user, and the tokens given to it. */
export class Users {
  readonly username = 'nacos';
  password = `secret-${randomUUID()}`;
  readOnly = false;
  logins = 0;
  readonly #expiries = new Map<string, number>();
  readonly #options: SimulatorOptions;

  constructor(options: SimulatorOptions) {
    this.#options = options;
  }

  logIn(username?: string, password?: string) {
    this.logins++;
    if (username !== this.username) return { status: 500, body: 'caused: user not found!' };
    if (password !== this.password) return { status: 403, body: 'user not found!' };
    const [accessToken, tokenTtl] = [randomUUID(), this.#options.tokenTtlSeconds ?? 18_000];
    this.#expiries.set(accessToken, Date.now() + tokenTtl * 1000);
    return { body: { accessToken, tokenTtl, globalAdmin: true, username } };
  }

  allows(token: string | undefined, need: { admin?: boolean; write: boolean }) {
    const { login } = this.#options;
    if (!login || (login === 'admin' && !need.admin)) return true;
    return Date.now() < (this.#expiries.get(token ?? '') ?? 0) && !(need.write && this.readOnly);
  }

  revokeTokens() {
    this.#expiries.clear();
  }
}
