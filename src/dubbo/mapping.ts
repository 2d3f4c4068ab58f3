/** The application names in a mapping, in order, without the spaces, gaps and repeats that other writers leave. */
export function parseMapping(value: string | undefined): string[] {
  const names = (value ?? '').split(',').map((name) => name.trim());
  return [...new Set(names)].filter(Boolean);
}

export function formatMapping(names: Iterable<string>): string {
  return [...names].join(',');
}

/** Tells a list of names from JSON, XML, YAML or properties that happen to sit at a mapping's key. */
export function isMapping(value: string): boolean {
  return parseMapping(value).every(isMappingName);
}

export function isMappingName(name: string): boolean {
  return /^[^\s\p{Cc},{}[\]<>"=\uFFFD]+$/u.test(name);
}

/** The names that a mapping holds only with spaces around them, where dubbo-go and Java before 3.2.13 miss them. */
export function spacedOnly(value: string | undefined): string[] {
  const items = new Set(value?.split(','));
  return parseMapping(value).filter((name) => !items.has(name));
}
