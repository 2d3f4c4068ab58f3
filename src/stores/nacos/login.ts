import { isObject, parseJson } from '../../support/json.js';
import { StoreError } from '../errors.js';
import { malformed } from './failures.js';
import type { Reply } from './reply.js';
import type { Settings } from './settings.js';

/** What a call gives when the server answered 403. It was not carried out, so sending it again is safe. */
export const FORBIDDEN = Symbol('forbidden');

interface Token {
  readonly text: string;
  readonly renewAt: number;
}

type Identity = Partial<Pick<Settings, 'credentials' | 'accessKey'>>;
type PostForm = (path: string, form: Record<string, string>) => Promise<Reply>;

const RENEW_AFTER_SHARE = 0.8;
/** Each login costs the server a password hash, so a refusal stands for a while. */
const REFUSAL_MS = 5000;

/** Keeps an access token for one server. It logs in only once the server has asked for it. */
export class Login {
  readonly #credentials: Settings['credentials'];
  readonly #hasAccessKey: boolean;
  readonly #post: PostForm;
  #token: Token | undefined;
  #renewal: Promise<Token> | undefined;
  #refusal: { readonly error: StoreError; readonly until: number } | undefined;

  constructor({ credentials, accessKey }: Identity, post: PostForm) {
    this.#credentials = credentials;
    this.#hasAccessKey = accessKey !== undefined;
    this.#post = post;
  }

  /** Makes a call with the current token, and once more with a new one if that is refused. */
  async authorize<T>(send: (token: string | undefined) => Promise<T | typeof FORBIDDEN>): Promise<T> {
    let token = this.#token;
    if (token && performance.now() > token.renewAt) token = await this.#replace(token).catch(() => this.#token);
    const first = await send(token?.text);
    if (first !== FORBIDDEN) return first;
    const second = await send((await this.#replace(token)).text);
    if (second !== FORBIDDEN) return second;
    throw this.#refuse('the Nacos user lacks a permission; grant it read and write rights on the namespace');
  }

  async #replace(stale: Token | undefined): Promise<Token> {
    if (this.#token && this.#token !== stale) return this.#token;
    if (this.#refusal && performance.now() < this.#refusal.until) throw this.#refusal.error;
    return (this.#renewal ??= this.#logIn().finally(() => (this.#renewal = undefined)));
  }

  async #logIn(): Promise<Token> {
    if (!this.#credentials) {
      throw this.#refuse(
        this.#hasAccessKey
          ? "Nacos refused the access key; check accessKey and secretKey, the key's rights on the namespace, and our clock"
          : 'Nacos asks for a login; give a username and a password, or accessKey and secretKey',
      );
    }
    const askedAt = performance.now();
    let reply = await this.#post('/v1/auth/users/login', this.#credentials);
    if (reply.status === 404 || reply.status === 410)
      reply = await this.#post('/v3/auth/user/login', this.#credentials);
    // Depending on the version, an unknown user or a wrong password is a 500.
    if ([401, 403, 500].includes(reply.status)) {
      throw this.#refuse('Nacos refused the login; check the username and the password');
    }
    const body = parseJson(reply.text);
    const { accessToken, tokenTtl } = isObject(body) ? body : {};
    if (typeof accessToken !== 'string' || typeof tokenTtl !== 'number') throw malformed('log in');
    return (this.#token = { text: accessToken, renewAt: askedAt + tokenTtl * 1000 * RENEW_AFTER_SHARE });
  }

  #refuse(message: string): StoreError {
    const error = new StoreError('AuthenticationFailed', message);
    this.#refusal = { error, until: performance.now() + REFUSAL_MS };
    return error;
  }
}
