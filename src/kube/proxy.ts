import { BlockList, isIP } from 'node:net';
import { InputError } from '../support/errors.js';

/** kubectl sends nothing for these through a proxy from the environment. */
const LOOPBACK = ['127.0.0.0/8', '::1/128'];

/** The proxy that kubectl would use: the cluster's `proxy-url`, else `HTTPS_PROXY` unless `NO_PROXY` exempts the server. */
export function proxyFor(server: URL, proxyUrl: string | undefined, env = process.env): URL | undefined {
  const variable = (name: string): string | undefined => [env[name], env[name.toLowerCase()]].find(Boolean);
  const name = server.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const text = proxyUrl ?? (isExempt(server, variable('NO_PROXY')) ? undefined : variable(name));
  if (!text) return undefined;

  const proxy = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (proxy && /^(https?|socks\w+):$/.test(proxy.protocol)) return proxy;
  // Not quoted, since it may hold a password.
  throw new InputError(`${proxyUrl ? "the kubeconfig's proxy-url" : name} is not an http, https or socks5 URL`);
}

function isExempt({ hostname, port, protocol }: URL, noProxy = ''): boolean {
  const host = hostname.replace(/^\[|\]$/g, '');
  const serverPort = port || (protocol === 'https:' ? '443' : '80');
  const rules = [...LOOPBACK, ...noProxy.toLowerCase().split(',')].map((rule) => rule.trim());
  return host === 'localhost' || rules.some((rule) => rule === '*' || matches(rule, host, serverPort));
}

/** A rule is a CIDR block, or an address or a domain with an optional port. */
function matches(rule: string, host: string, port: string): boolean {
  const [, name = rule, rulePort = port] = /^\[(.+)\]:(\d+)$/.exec(rule) ?? /^([^:]+):(\d+)$/.exec(rule) ?? [];
  if (!name || rulePort !== port) return false;
  if (isIP(host)) return isInBlock(host, name);
  // A leading dot leaves out the domain itself.
  const domain = name.replace(/^\*\./, '.');
  return domain.startsWith('.') ? host.endsWith(domain) : `.${host}`.endsWith(`.${domain}`);
}

function isInBlock(address: string, block: string): boolean {
  const [family, width] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const [, network = '', bits = width] = /^([^/]+)(?:\/(\d+))?$/.exec(block) ?? [];
  if (isIP(network) !== isIP(address) || Number(bits) > width) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}
