import type { StoreWarning } from '../contract.js';
import { StoreError } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { Database } from './database.js';
import { isUnreachable } from './failures.js';
import { HttpClient } from './http.js';
import { createNamespaceCheck, tenantOn } from './namespaces.js';
import type { Server, Settings } from './settings.js';
import { PROBE, type Transport, type TransportFactory } from './transport.js';
import { casFault, keepsPublicApart } from './version.js';

/** Everything that we hold on one server. */
export interface Session {
  readonly transport: Transport;
  readonly database: Database;
  /** Why compare-and-set cannot be relied on here, if it cannot. */
  readonly casFault: string | undefined;
  /** `root` is the group of definitions. */
  warnings(root: string): Promise<StoreWarning[]>;
  /** Waits for work on this session, and ends the session if the work finds the server gone. */
  guard<T>(work: Promise<T>): Promise<T>;
}

// Often enough that the server never probes us, which it has been known to misjudge.
const HEARTBEAT_MS = 5000;

/** Loaded late, to keep the gRPC and Nacos libraries out of commands that need neither. */
export async function loadTransport({ transport }: Settings): Promise<TransportFactory> {
  if (transport === 'http') return (await import('./http-transport.js')).openTransport;
  return (await import('./grpc-transport.js')).openTransport;
}

/** Connects to a server, and writes nothing to it. */
export async function openSession(
  server: Server,
  given: Settings,
  scope: SessionScope,
  onChange: (key: string) => void,
): Promise<Session> {
  const http = new HttpClient(server, given);
  scope.onAbort(() => http.close());
  const version = await http.version();
  const settings = { ...given, tenant: tenantOn(version, given) };
  const database = new Database(http, settings.tenant, version);
  const isPublicApart = settings.tenant === 'public' && keepsPublicApart(version);
  const readInstead = isPublicApart ? database.row.bind(database) : undefined;
  const fault = casFault(version, settings.transport);
  const openTransport = await loadTransport(settings);
  const transport = await openTransport({ server, settings, http, hasCas: !fault, readInstead, scope, onChange });
  // Connecting needs no login, so only a read shows whether the credentials work.
  await transport.query(PROBE);
  if (scope.failure) throw scope.failure;
  scope.every(HEARTBEAT_MS, () => {
    transport.ping().catch((error: unknown) => scope.abort(StoreError.from(error)));
  });
  return {
    transport,
    database,
    warnings: createNamespaceCheck({ http, version, settings }),
    casFault: fault,
    guard: (work) =>
      work.catch((error: unknown) => {
        throw isUnreachable(error) ? scope.abort(error) : StoreError.from(error);
      }),
  };
}
