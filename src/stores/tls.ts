import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { createSecureContext } from 'node:tls';
import type { Address } from '../dubbo/address.js';
import { StoreError } from './errors.js';
import { choiceOf } from './parameters.js';

/** Options for `tls.connect`. Without `ca`, the server is checked against Node's own authorities. */
export interface TlsOptions {
  readonly rejectUnauthorized: true;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly servername?: string;
}

const PARAMETERS = ['ca.crt', 'tls.crt', 'tls.key', 'tls-ca-file', 'tls-server-name'];

/** True when the address carries a TLS setting, which a plain-text connection would silently ignore. */
export function hasTlsParameters({ parameters }: Address): boolean {
  return PARAMETERS.some((name) => parameters[name]);
}

/** For a scheme that turns TLS on with `tls=true`: its settings, or `undefined` for plain text. */
export function optionalTlsOf(address: Address): TlsOptions | undefined {
  if (choiceOf(address, 'tls', ['false', 'true']) === 'true') return tlsOptionsOf(address);
  if (!hasTlsParameters(address)) return undefined;
  throw new StoreError('InvalidCenter', 'the address has TLS settings but is plain text; add tls=true');
}

/** Node names the server to its peer only when told to, and an IP address cannot be named. */
export function withServerName(tls: TlsOptions, host: string): TlsOptions {
  return { ...(!isIP(host) && { servername: host }), ...tls };
}

/** What a socket's error code means when it comes from the TLS handshake; `undefined` for any other. */
export function handshakeFailure(server: string, code: string): StoreError | undefined {
  if (!/CERT|SIGNATURE|SSL|TLS/.test(code)) return undefined;
  const fix = "check ca.crt, tls.crt and tls.key, and the names in the server's certificate";
  return new StoreError('AuthenticationFailed', `TLS with ${server} failed (${code}); ${fix}`);
}

/** Reads the TLS settings of an address, throwing `InvalidCenter` for unusable ones. Nothing turns verification off. */
export function tlsOptionsOf({ parameters }: Address): TlsOptions {
  const { 'tls.crt': cert, 'tls.key': key, 'tls-ca-file': caFile, 'tls-server-name': servername } = parameters;
  const authorities = Object.entries({ 'ca.crt': parameters['ca.crt'], 'tls-ca-file': caFile && readCaFile(caFile) });
  const ca = authorities.flatMap(([name, pem]) => (pem ? [checkedCertificate(name, pem)] : [])).join('\n');
  return {
    rejectUnauthorized: true,
    ...(ca && { ca }),
    ...((cert || key) && clientIdentity(cert, key)),
    ...(servername && { servername }),
  };
}

function readCaFile(path: string): string {
  try {
    // An empty file must fail as a certificate, not fall back to the public authorities.
    return readFileSync(path, 'utf8') || '\n';
  } catch {
    throw new StoreError('InvalidCenter', `cannot read ${path}; point tls-ca-file at a PEM file`);
  }
}

function checkedCertificate(name: string, pem: string): string {
  try {
    new X509Certificate(pem);
    return pem;
  } catch {
    throw new StoreError('InvalidCenter', `${name} holds no certificate; give it in PEM form`);
  }
}

function clientIdentity(cert: string | undefined, key: string | undefined): { cert: string; key: string } {
  if (!cert || !key) throw new StoreError('InvalidCenter', 'a client certificate needs both tls.crt and tls.key');
  checkedCertificate('tls.crt', cert);
  try {
    createSecureContext({ cert, key });
    return { cert, key };
  } catch {
    throw new StoreError('InvalidCenter', 'tls.key must be the unencrypted PEM key that belongs to tls.crt');
  }
}
