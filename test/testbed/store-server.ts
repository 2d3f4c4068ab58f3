/** A real server (or the Nacos simulator) on loopback, as every suite that runs on all stores sees it. */
export interface StoreServer {
  /** For example `zookeeper://127.0.0.1:20181`. */
  address: string;
  port: number;
  /** A second client that shares no code with the store under test. Keys are those of `Store.keyOf`. */
  get(key: string): Promise<string | undefined>;
  /** Unconditional. */
  put(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
  /** Every key that holds a value, without ZooKeeper's parents. */
  keys(): Promise<string[]>;
  /** Adds a name to a mapping by Dubbo's own protocol, retrying on conflicts, as a starting provider does. */
  addMappingName(key: string, application: string): Promise<void>;
  /** A count of the writes and removals that the server has applied; it does not move while nothing is written. */
  writeCount(): Promise<number>;
  /** Kills the server, keeping its data and its port. */
  kill(): Promise<void>;
  /** Starts it again after `kill`, with its data or without. */
  restart(options?: { wiped?: boolean }): Promise<void>;
  stop(): Promise<void>;
}
