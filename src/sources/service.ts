import type { Side } from '../dubbo/identity.js';
import type { Parameters } from '../dubbo/parameters.js';
import type { ClassPath } from './java/class-path.js';

/** An interface that a source serves or calls. */
export interface Service {
  readonly interfaceName: string;
  readonly version?: string | undefined;
  readonly group?: string | undefined;
  readonly side: Side;
  /** Only an application knows its own name; an API jar and a `.proto` do not. */
  readonly application?: string | undefined;
  readonly parameters?: Parameters | undefined;
  /** Where it is declared, for messages. */
  readonly origin: string;
  /** Holds the interface and its types. For a `.proto`, these are the classes that protoc 3 would write. */
  readonly classes: ClassPath;
  /** From an API jar or a `.proto`, which may be served under any version and group. */
  readonly isApi?: boolean | undefined;
  readonly isProto?: boolean | undefined;
  /** Through `GenericService`, so the application need not have the interface's class. */
  readonly isGeneric?: boolean | undefined;
}

/** Takes what the source leaves open, or what Dubbo may store differently. */
export type Warn = (message: string) => void;
