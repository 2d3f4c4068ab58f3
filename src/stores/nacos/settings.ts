import type { Address } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import { millisecondsOf } from '../parameters.js';
import { hasTlsParameters, type TlsOptions, tlsOptionsOf } from '../tls.js';
import { parseVersion, type Version } from './version.js';

export interface Server {
  readonly host: string;
  readonly port: number;
  readonly grpcPort: number;
}

export interface Settings {
  readonly servers: readonly Server[];
  readonly transport: 'grpc' | 'http';
  /** Empty, or with a slash before it and none after. */
  readonly contextPath: string;
  /** The namespace as the config service takes it: empty for the default one. */
  readonly tenant: string;
  readonly credentials: { readonly username: string; readonly password: string } | undefined;
  readonly tls: TlsOptions | undefined;
  readonly timeoutMs: number;
  /** Stated by the user, in place of asking the server. */
  readonly version: Version | undefined;
  /** Whether mappings may be written where compare-and-set cannot be relied on. */
  readonly verifyMappings: boolean;
}

const HTTP_PORT = 8848;
const GRPC_OFFSET = 1000;
const MAX_PORT = 65535;

function refuse(message: string): never {
  throw new StoreError('InvalidCenter', message);
}

/** Reads an address, throwing `InvalidCenter` if it is wrong. Parameters meant for other Nacos clients are ignored. */
export function settingsOf(address: Address): Settings {
  const { parameters } = address;
  const transport = choice(address, 'transport', ['grpc', 'http']);
  const secure = choice(address, 'tls', ['false', 'true']) === 'true';
  if (!secure && hasTlsParameters(address)) refuse('the address has TLS settings but is plain text; add tls=true');
  if (parameters['accessKey'] || parameters['secretKey']) {
    refuse('Nacos access keys are not supported; give a username and a password');
  }
  return {
    servers: serversOf(address, transport),
    transport,
    contextPath: contextPathOf(address),
    tenant: tenantOf(address),
    credentials: credentialsOf(address),
    tls: secure ? tlsOptionsOf(address) : undefined,
    timeoutMs: millisecondsOf(address, 'timeout', 10_000),
    version: versionOf(address),
    verifyMappings: choice(address, 'mapping-writes', ['cas', 'verify']) === 'verify',
  };
}

/** The first of `values` is the default. */
function choice<const T extends string>({ parameters }: Address, name: string, values: readonly [T, ...T[]]): T {
  const given = parameters[name] || values[0];
  return values.find((value) => value === given) ?? refuse(`${name} must be ${values.join(' or ')}`);
}

function serversOf({ endpoints, parameters }: Address, transport: Settings['transport']): Server[] {
  if (endpoints.length === 0) refuse('the address names no server; write it like nacos://host:8848');
  return endpoints.map(({ host, port = HTTP_PORT }) => {
    const grpcPort = parameters['grpc-port'] || String(port + GRPC_OFFSET);
    if (transport === 'grpc' && (!/^[1-9]\d*$/.test(grpcPort) || Number(grpcPort) > MAX_PORT)) {
      refuse(`set grpc-port to a port from 1 to ${MAX_PORT}`);
    }
    return { host, port, grpcPort: Number(grpcPort) };
  });
}

function contextPathOf({ parameters, path }: Address): string {
  const segments = (parameters['contextPath'] ?? (path || 'nacos')).split('/').filter(Boolean);
  if (!segments.every((segment) => /^[\w~-][\w.~-]*$/.test(segment))) refuse('contextPath must be a path like /nacos');
  return segments.map((segment) => `/${segment}`).join('');
}

// Nacos 2 takes "public" for the default namespace on some routes and for a separate one on others.
function tenantOf(address: Address): string {
  const namespace = address.parameters['namespace'] ?? '';
  if (!/^[\w-]{0,64}$/.test(namespace)) {
    refuse('namespace must be the id of a namespace, not its name: up to 64 ASCII letters, digits, _ and -');
  }
  const literal = choice(address, 'literal-namespace', ['false', 'true']) === 'true';
  return namespace === 'public' && !literal ? '' : namespace;
}

function credentialsOf({ username, password }: Address): Settings['credentials'] {
  if (username && password) return { username, password };
  return username || password ? refuse('a Nacos login needs both a username and a password') : undefined;
}

function versionOf({ parameters }: Address): Version | undefined {
  const text = parameters['server-version'];
  return text ? (parseVersion(text) ?? refuse('server-version must have three numbers, like 2.5.1')) : undefined;
}
