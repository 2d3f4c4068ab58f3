import { setFlagsFromString } from 'node:v8';
import { pino } from 'pino';
import { displayAddress, parseAddress } from '../../dubbo/address.js';
import { type DefaultCenter, defaultCenterOf } from '../../operator/default-center.js';
import { parseBindAddress } from '../../operator/endpoints.js';
import { Operator } from '../../operator/operator.js';
import { InputError } from '../../support/errors.js';
import { isObject, parseJson } from '../../support/json.js';
import type { Logger } from '../../support/log.js';
import type { CenterOptions } from '../center/options.js';
import { findCenter } from '../center/resolve.js';

export interface OperatorFlags extends CenterOptions {
  readonly kubeconfig?: string;
  readonly operatorNamespace?: string;
  readonly registry?: string;
  readonly centerSpec?: string;
  readonly namespace?: readonly string[];
  readonly selector?: string;
  readonly centerSelector?: string;
  readonly leaderElect: boolean;
  readonly leaderElectionId?: string;
  readonly leaderElectLeaseDuration: number;
  readonly watchTimeout: number;
  readonly metricsBindAddress: string;
  readonly healthProbeBindAddress: string;
  readonly logLevel: string;
}

export async function runOperator(flags: OperatorFlags): Promise<void> {
  // The heap is mostly one long-lived cache. Left alone, V8 lets garbage grow to several times its size.
  setFlagsFromString('--heap-growing-percent=15');

  const shutdown = new AbortController();
  // Only the first signal is caught, so a second one ends the process at once.
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => shutdown.abort());

  const log = pino({
    level: flags.logLevel,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
  const namespaces = [...new Set(flags.namespace?.flatMap((list) => list.split(',')))].filter(Boolean);
  const operator = new Operator({
    kubeconfig: flags.kubeconfig,
    operatorNamespace: flags.operatorNamespace,
    shard: { namespaces, selector: flags.selector, centerSelector: flags.centerSelector },
    defaultCenter: await defaultCenterFrom(flags, log),
    election: flags.leaderElect
      ? { id: flags.leaderElectionId, leaseDurationMs: flags.leaderElectLeaseDuration }
      : undefined,
    watchTimeoutMs: flags.watchTimeout,
    metricsAddress: parseBindAddress(flags.metricsBindAddress),
    probeAddress: parseBindAddress(flags.healthProbeBindAddress),
    log,
  });
  await operator.run(shutdown.signal);
}

async function defaultCenterFrom(flags: OperatorFlags, log: Logger): Promise<DefaultCenter | undefined> {
  const center = await findCenter(flags);
  if (!center) {
    if (flags.centerSpec ?? flags.registry)
      throw new InputError('--center-spec and --registry need --address or --config');
    return undefined;
  }
  const extras = parseJson(flags.centerSpec ?? '{}');
  if (!isObject(extras)) throw new InputError('--center-spec must be a JSON object, such as {"retryTimes":10}');

  const { address, reason, retryTimes, retryPeriodMs, cycleReport } = center;
  const configured = { retryTimes, retryPeriod: retryPeriodMs && `${retryPeriodMs}ms`, cycleReport };
  const given = Object.entries(configured).filter(([, value]) => value !== undefined);
  const named = flags.registry === 'N/A' ? 'none' : flags.registry && parseAddress(flags.registry);
  log.info({ address: displayAddress(address), from: reason }, 'default center');
  for (const note of center.notes ?? []) log.warn({}, note);
  return defaultCenterOf(address, named || center.registry, { ...Object.fromEntries(given), ...extras });
}
