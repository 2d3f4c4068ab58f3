import type { Side } from '../../dubbo/identity.js';
import type { Guard } from './conditions.js';

/** A service or a reference as an annotation or an XML element states it, before any property is applied. */
export interface Declaration {
  readonly side: Side;
  /** By their names in XML: `interface`, `version`, `group`. They may hold placeholders. */
  readonly attributes: Attributes;
  readonly origin: string;
  readonly guards: readonly Guard[];
  /** The `<dubbo:provider>` or `<dubbo:consumer>` around it. */
  readonly enclosing?: ConfigElement | undefined;
}

/** `<dubbo:application>`, `<dubbo:provider>` or `<dubbo:consumer>`. */
export interface ConfigElement {
  readonly tag: string;
  readonly attributes: Attributes;
  readonly origin: string;
}

export type Attributes = Readonly<Record<string, string | undefined>>;
