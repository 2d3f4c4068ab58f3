const MIB = 2 ** 20;

/** Input past one of these is refused. Each is far above what a build produces. */
export const LIMITS = {
  /** One jar, on disk or expanded from another. */
  jarBytes: 512 * MIB,
  entriesInJar: 500_000,
  /** Any other file: a class, a configuration, a `.proto`. */
  fileBytes: 16 * MIB,
  /** All that is expanded from one jar and from the jars inside it. */
  expandedBytes: 1024 * MIB,
  /** Types within types, annotations within annotations, and supertypes. */
  nesting: 100,
  /** The types on the way from a method to a type, through fields and collections. */
  pathLength: 500,
  /** In the annotations of one method, with their defaults. */
  annotationValues: 100_000,
} as const;

export function inMib(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
