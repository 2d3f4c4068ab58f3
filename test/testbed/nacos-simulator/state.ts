import { Configs } from './configs.js';
import { isFrom, type SimulatorOptions } from './options.js';
import { Services } from './services.js';
import { Signatures } from './signatures.js';
import { Users } from './users.js';

/** What the two ports share, and what outlasts a restart. */
export function createState(options: SimulatorOptions) {
  const { version = '2.5.1', lagMs = 20 } = options;
  const requests: Record<string, number> = {};
  return {
    options,
    version,
    isFrom: (release: string) => isFrom(version, release),
    configs: new Configs(lagMs, !isFrom(version, '2.5.1')),
    services: new Services(),
    signatures: new Signatures(options.accessKey),
    users: new Users(options),
    /** How many requests have come, by gRPC type or by HTTP method and path. */
    requests,
    count: (request: string) => void (requests[request] = (requests[request] ?? 0) + 1),
  };
}

export type State = ReturnType<typeof createState>;
