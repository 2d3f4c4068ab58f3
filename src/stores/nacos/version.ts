export type Version = readonly [major: number, minor: number, patch: number];

/** Reads `2.5.1`, also before a suffix such as `.1` or `-BETA`. */
export function parseVersion(text: string): Version | undefined {
  const match = /^(\d+)\.(\d+)\.(\d+)/.exec(text);
  return match ? [Number(match[1]), Number(match[2]), Number(match[3])] : undefined;
}

function isAtLeast(version: Version, least: Version): boolean {
  return (version[0] - least[0] || version[1] - least[1] || version[2] - least[2]) >= 0;
}

/** From Nacos 3, lists and database reads are behind the admin routes. */
export function hasAdminApi(version: Version | undefined): boolean {
  return version !== undefined && isAtLeast(version, [3, 0, 0]);
}

/** Over gRPC, these servers take `public` for a namespace of its own rather than the default one. */
export function keepsPublicApart(version: Version | undefined): boolean {
  return version !== undefined && isAtLeast(version, [2, 0, 0]) && !isAtLeast(version, [2, 5, 1]);
}

/**
 * Why compare-and-set cannot be relied on, with the fix; `undefined` when it can. A server that ignores the condition
 * still reports success, so short of writing to it, only its version tells.
 */
export function casFault(version: Version | undefined, transport: 'grpc' | 'http'): string | undefined {
  if (!version) {
    return 'this server does not tell its version and may ignore compare-and-set, as rnacos does; if it is Nacos, check contextPath or set server-version';
  }
  const name = `Nacos ${version.join('.')}`;
  if (!isAtLeast(version, [2, 0, 0])) return `${name} has no compare-and-set; upgrade it`;
  if (transport === 'grpc' || isAtLeast(version, [2, 3, 2])) return undefined;
  return `${name} has no working compare-and-set over HTTP; use gRPC or upgrade to 2.3.2`;
}
