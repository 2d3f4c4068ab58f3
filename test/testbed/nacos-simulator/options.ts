import type { Certificates } from '../certificates.js';

export interface SimulatorOptions {
  /** The release to behave as, on its embedded database. The default is 2.5.1. */
  version?: string;
  /** How long the cache takes to follow a write. The default is 20 ms; a real server takes about 100. */
  lagMs?: number;
  /** `true`: every client must log in. `admin`: only on the admin routes, as Nacos 3 is shipped. */
  login?: boolean | 'admin';
  /** Every request but those for the version must be signed with it. */
  accessKey?: { id: string; secret: string; region?: string };
  /** Display names by id, besides the default namespace. */
  namespaces?: Record<string, string>;
  tokenTtlSeconds?: number;
  /** Serves both ports over TLS. */
  tls?: Certificates;
  /** With `tls`, also asks clients for a certificate. */
  mutualTls?: boolean;
  contextPath?: string;
}

export function isFrom(version: string, release: string) {
  return version.localeCompare(release, 'en', { numeric: true }) >= 0;
}
