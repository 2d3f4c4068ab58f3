import { InputError } from '../support/errors.js';

export interface Endpoint {
  readonly host: string;
  /** Absent when the address gives none; each store has its usual port. */
  readonly port?: number;
}

/** Everything needed to reach a center or a registry. It may hold secrets: show it only through `displayAddress`. */
export interface Address {
  readonly scheme: string;
  /** The address's own hosts, then those of `backup`. Empty for `file:///path`. */
  readonly endpoints: readonly Endpoint[];
  readonly path: string;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  /** Every other option, `group` included. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** Settings given beside an address. `group` and `parameters` override it, and its own credentials win. */
export interface AddressOptions {
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly group?: string | undefined;
  readonly parameters?: Readonly<Record<string, string>> | undefined;
}

const MAX_ADDRESS_LENGTH = 4096;

/**
 * Parses `scheme://user:password@host:port?backup=host:port&key=value` as Dubbo does: nothing is percent-decoded,
 * and `&` and `;` both separate parameters. Errors never quote the text, since any part may be a password.
 */
export function parseAddress(text: string, options: AddressOptions = {}): Address {
  if (text.length > MAX_ADDRESS_LENGTH) throw new InputError(`the address is over ${MAX_ADDRESS_LENGTH} characters`);
  const [, scheme, location = '', query = ''] =
    /^([a-z][a-z0-9+.-]*):\/\/([^?]*)(?:\?(.*))?$/is.exec(text.trim()) ?? [];
  if (scheme === undefined) throw new InputError('the address has no scheme; write it like zookeeper://host:2181');

  const at = location.lastIndexOf('@');
  const [user, secret] = splitOnce(location.slice(0, Math.max(at, 0)), ':');
  const [hosts, path] = splitOnce(location.slice(at + 1), '/');
  const { backup = '', username, password, ...parameters } = mergeParameters(query, options);
  return {
    scheme: scheme.toLowerCase(),
    endpoints: [...hosts.split(','), ...backup.split(',')].filter((host) => host.trim() !== '').map(parseEndpoint),
    path: path ? `/${path}` : '',
    username: [user, username, options.username].find(Boolean),
    password: [secret, password, options.password].find(Boolean),
    parameters,
  };
}

function mergeParameters(query: string, { parameters, group }: AddressOptions): Record<string, string> {
  const pairs = query.split(/[&;]/).filter(Boolean);
  const own = pairs.map((pair) => splitOnce(pair, '=')).map(([key, value = '']): [string, string] => [key, value]);
  if (own.some(([key]) => key.includes('@'))) {
    throw new InputError('a password before "@" cannot hold "?"; give it apart from the address');
  }
  return { ...Object.fromEntries(own), ...parameters, ...(group && { group }) };
}

function splitOnce(text: string, separator: string): [string, string?] {
  const at = text.indexOf(separator);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}

function parseEndpoint(text: string): Endpoint {
  const endpoint = tryParseEndpoint(text);
  if (endpoint) return endpoint;
  throw new InputError('each server in the address must be host or host:port, with a port from 1 to 65535');
}

export function tryParseEndpoint(text: string): Endpoint | undefined {
  const [, name, ipv6, digits] = /^(?:([\w.-]+)|\[([0-9a-f:.]+)\])(?::(\d{1,5}))?$/i.exec(text.trim()) ?? [];
  const host = name ?? ipv6;
  const port = Number(digits);
  if (host === undefined || port < 1 || port > 65535) return undefined;
  return digits === undefined ? { host } : { host, port };
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return (host.includes(':') ? `[${host}]` : host) + (port === undefined ? '' : `:${port}`);
}

/** The `group` option: the root of ZooKeeper paths, the Nacos group of definitions, the prefix of Redis's hash. */
export function rootOf(address: Address): string {
  return address.parameters['group'] || 'dubbo';
}

export function isSecretParameter(name: string): boolean {
  return /password|secret|token|access-?key|^tls\.key$/i.test(name);
}

/** The address as text with no credentials and no certificates: safe to log, and `parseAddress` reads it back. */
export function displayAddress({ scheme, endpoints, path, parameters }: Address): string {
  const [first = '', ...backup] = endpoints.map(formatEndpoint);
  const query = Object.entries(parameters)
    .filter(([name]) => !isSecretParameter(name) && !name.endsWith('.crt'))
    .map(([name, value]) => `${name}=${value}`);
  if (backup.length > 0) query.unshift(`backup=${backup.join(',')}`);
  return `${scheme}://${first}${path}${query.length > 0 ? `?${query.join('&')}` : ''}`;
}
