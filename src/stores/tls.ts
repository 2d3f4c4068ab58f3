import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import type { Address } from '../dubbo/address.js';
import { StoreError } from './errors.js';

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
