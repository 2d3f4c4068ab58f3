export const LIMITS = {
  fileMib: 256,
  /** The YAML parser needs about a hundred times a document's size in memory. */
  yamlDocumentMib: 8,
  /** What etcd takes by default. */
  resourceMib: 1.5,
  /** What the aliases of one file may expand to. */
  aliasMib: 16,
  nesting: 128,
} as const;
