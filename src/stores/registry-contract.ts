import type { Parameters } from '../dubbo/parameters.js';

export interface Registration {
  /** `host:port` */
  readonly address: string;
  /** It is under another root or in another group than the registry's address names, where its consumers do not look. */
  readonly inOtherGroup?: true;
}

/** A running process of an application, as registered for application-level discovery. */
export interface Instance extends Registration {
  readonly application: string;
  /** The revision that it advertises, if any. */
  readonly revision: string | undefined;
  /** True when consumers read its metadata from the center, false when they ask the instance itself. */
  readonly remote: boolean;
}

/** A provider as registered for interface-level discovery. */
export interface InterfaceProvider extends Registration {
  readonly interfaceName: string;
  readonly application: string | undefined;
}

/**
 * A read-only view of Dubbo's service registry, with disabled instances and those of other roots and groups. It connects
 * on first use. A call that cannot see the whole answer fails with a `StoreError`: an unreadable registry must never look
 * like an empty one.
 */
export interface Registry {
  /** The instances of one application, or of all. */
  instances(application?: string): Promise<Instance[]>;
  /** The providers of one interface, or of all. */
  providers(interfaceName?: string): Promise<InterfaceProvider[]>;
  /** The URL parameters of each running consumer of an interface. Not every consumer registers. */
  consumers(interfaceName: string): Promise<Partial<Parameters>[]>;
  /** Where a listing takes a request for each folder, even an empty one: how many the last listing had. */
  listedFolders?(): number;
  close(): Promise<void>;
}
