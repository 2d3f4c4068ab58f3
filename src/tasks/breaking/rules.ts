/** Gravest first. */
export const LEVELS = ['error', 'warning', 'info'] as const;
export type Level = (typeof LEVELS)[number];

export const SERIALIZATIONS = ['hessian2', 'fastjson2'] as const;
export type Serialization = (typeof SERIALIZATIONS)[number];

export interface Rule {
  /** The level of a finding that can harm a call. */
  readonly level: Level;
  /** The level when every call works, in the directions and serializations in use. Default: `info`. */
  readonly whenHarmless?: Level;
  readonly summary: string;
}

const TABLE = {
  'service-added': { level: 'info', summary: 'An interface, version or group is new' },
  'service-removed': { level: 'error', summary: 'An interface is gone, or has another version or group' },
  'method-added': { level: 'info', summary: 'A method or an overload is new' },
  'method-removed': { level: 'error', summary: 'A method is gone or renamed, or has more or fewer parameters' },
  'parameter-type-changed': { level: 'error', summary: 'A parameter has another class, even Integer for int' },
  'type-argument-changed': { level: 'error', summary: 'A parameter or a result has another type argument' },
  'result-type-changed': { level: 'error', summary: 'A result has another class, or became or was void' },
  'result-async-changed': { level: 'info', summary: 'A result became a CompletableFuture, or was one' },
  'field-added': { level: 'warning', summary: 'A field is new, so old callers do not set it' },
  'field-removed': { level: 'error', summary: 'A field is gone or renamed' },
  'field-type-changed': { level: 'error', summary: 'A field has another type' },
  'field-class-renamed': {
    level: 'warning',
    whenHarmless: 'warning',
    summary: "A field's class is renamed or moved; the two classes are then compared",
  },
  'enum-constant-added': { level: 'warning', summary: 'An enum has a constant that old callers do not know' },
  'enum-constant-removed': { level: 'error', summary: 'An enum constant is gone or renamed' },
  'enum-order-changed': { level: 'error', summary: 'Enum constants are reordered, or one is inserted before others' },
  'serializable-removed': { level: 'error', summary: 'A class no longer implements Serializable' },
  'serializable-missing': { level: 'error', summary: 'A new field brings in a class that is not Serializable' },
} as const satisfies Record<string, Rule>;

export type RuleId = keyof typeof TABLE;

/** The ids are stable: pipelines name them in order to ignore a finding. */
export const RULES: Readonly<Record<RuleId, Rule>> = TABLE;
