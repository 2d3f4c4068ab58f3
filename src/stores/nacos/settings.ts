import { type Address, type Endpoint, tryParseEndpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import { choiceOf, millisecondsOf } from '../parameters.js';
import { optionalTlsOf, type TlsOptions } from '../tls.js';
import type { AccessKey } from './access-key.js';
import { parseVersion, type Version } from './version.js';

export interface Server {
  readonly host: string;
  readonly port: number;
  readonly grpcPort: number;
}

/** A web server that names Nacos's servers. */
export interface AddressServer extends Required<Endpoint> {
  readonly path: string;
  readonly query: Readonly<Record<string, string>>;
}

export interface Settings {
  /** The address's own, which an address server overrules; see `ServerList`. */
  readonly servers: readonly Server[];
  readonly addressServer: AddressServer | undefined;
  /** The same for every server, when the user has set it. */
  readonly grpcPort: string | undefined;
  readonly transport: 'grpc' | 'http';
  /** Empty, or with a slash before it and none after. */
  readonly contextPath: string;
  /** The namespace as the config service takes it: empty for the default one. */
  readonly tenant: string;
  /** How the default namespace was asked for, unless `literal-namespace` has settled what that means; see `tenantOn`. */
  readonly defaultAs: 'public' | 'unset' | undefined;
  readonly credentials: { readonly username: string; readonly password: string } | undefined;
  readonly accessKey: AccessKey | undefined;
  readonly tls: TlsOptions | undefined;
  readonly timeoutMs: number;
  /** Stated by the user, in place of asking the server. */
  readonly version: Version | undefined;
  /** Whether mappings may be written where compare-and-set cannot be relied on. */
  readonly verifyMappings: boolean;
}

const HTTP_PORT = 8848;
const ADDRESS_SERVER_PORT = 8080;
const GRPC_OFFSET = 1000;
const MAX_PORT = 65535;

function refuse(message: string): never {
  throw new StoreError('InvalidCenter', message);
}

/** Reads an address, throwing `InvalidCenter` if it is wrong. Parameters meant for other Nacos clients are ignored. */
export function settingsOf(address: Address): Settings {
  const { endpoints, parameters, path } = address;
  const ports = { transport: choiceOf(address, 'transport', ['grpc', 'http']), grpcPort: parameters['grpc-port'] };
  const contextPath = pathOf('contextPath', parameters['contextPath'] ?? (path || 'nacos'));
  const addressServer = addressServerOf(address, contextPath);
  if (!addressServer && endpoints.length === 0) refuse('the address names no server; write it like nacos://host:8848');
  return {
    servers: endpoints.map((endpoint) => serverAt(endpoint, ports)),
    addressServer,
    ...ports,
    contextPath,
    tenant: tenantOf(address),
    defaultAs: defaultAs(address),
    credentials: credentialsOf(address),
    accessKey: accessKeyOf(address),
    tls: optionalTlsOf(address),
    timeoutMs: millisecondsOf(address, 'timeout', 10_000),
    version: versionOf(address),
    verifyMappings: choiceOf(address, 'mapping-writes', ['cas', 'verify']) === 'verify',
  };
}

export function serverAt(
  { host, port = HTTP_PORT }: Endpoint,
  ports: Pick<Settings, 'transport' | 'grpcPort'>,
): Server {
  const grpcPort = ports.grpcPort || String(port + GRPC_OFFSET);
  if (ports.transport === 'grpc' && !isPort(grpcPort)) refuse(`set grpc-port to a port from 1 to ${MAX_PORT}`);
  return { host, port, grpcPort: Number(grpcPort) };
}

function isPort(text: string): boolean {
  return /^[1-9]\d*$/.test(text) && Number(text) <= MAX_PORT;
}

function pathOf(name: string, text: string): string {
  const segments = text.split('/').filter(Boolean);
  if (!segments.every((segment) => /^[\w~-][\w.~-]*$/.test(segment))) refuse(`${name} must be a path like /nacos`);
  return segments.map((segment) => `/${segment}`).join('');
}

function addressServerOf({ parameters }: Address, contextPath: string): AddressServer | undefined {
  const { endpoint, endpointPort, endpointContextPath, endpointClusterName, endpointQueryParams, namespace } =
    parameters;
  if (!endpoint?.trim()) return undefined;
  if (endpointPort && !isPort(endpointPort)) refuse(`set endpointPort to a port from 1 to ${MAX_PORT}`);
  const { host, port = Number(endpointPort || ADDRESS_SERVER_PORT) } =
    tryParseEndpoint(endpoint) ?? refuse('endpoint must be the host of an address server, with no scheme or path');
  const adapted = parameters['isAdaptClusterNameUsage'] === 'true' ? parameters['clusterName'] : undefined;
  const folder = endpointContextPath ? pathOf('endpointContextPath', endpointContextPath) : contextPath;
  return {
    host,
    port,
    path: folder + pathOf('endpointClusterName', endpointClusterName || adapted || 'serverlist'),
    query: { ...(namespace && { namespace }), ...Object.fromEntries(new URLSearchParams(endpointQueryParams)) },
  };
}

// Nacos 2 takes "public" for the default namespace on some routes and for a separate one on others.
function tenantOf(address: Address): string {
  const namespace = address.parameters['namespace'] ?? '';
  if (!/^[\w-]{0,64}$/.test(namespace)) {
    refuse('namespace must be the id of a namespace, not its name: up to 64 ASCII letters, digits, _ and -');
  }
  const literal = choiceOf(address, 'literal-namespace', ['false', 'true']) === 'true';
  return namespace === 'public' && !literal ? '' : namespace;
}

function defaultAs({ parameters: { namespace, 'literal-namespace': literal } }: Address): Settings['defaultAs'] {
  if (literal) return undefined;
  if (!namespace) return 'unset';
  return namespace === 'public' ? 'public' : undefined;
}

function credentialsOf({ username, password }: Address): Settings['credentials'] {
  if (username && password) return { username, password };
  return username || password ? refuse('a Nacos login needs both a username and a password') : undefined;
}

function accessKeyOf({ parameters }: Address): AccessKey | undefined {
  const { accessKey: id, secretKey: secret, signatureRegionId: region } = parameters;
  if (!id && !secret) return undefined;
  if (!id || !secret) refuse('a Nacos access key needs both accessKey and secretKey');
  // It travels in a header.
  if (!/^[!-~]+$/.test(id)) refuse('accessKey must be ASCII text without spaces');
  return { id, secret, region };
}

function versionOf({ parameters }: Address): Version | undefined {
  const text = parameters['server-version'];
  return text ? (parseVersion(text) ?? refuse('server-version must have three numbers, like 2.5.1')) : undefined;
}
