import * as z from 'zod';
import { parseSpec } from '../api/parse.js';
import type { AddressOptions } from '../dubbo/address.js';
import type { Logger } from '../support/log.js';
import { parseDuration } from '../support/timing.js';
import type { SyncSettings } from '../sync/center-sync.js';

export interface MetadataReportOptions extends AddressOptions {
  /** In Dubbo's syntax, such as `zookeeper://zk:2181`. */
  readonly address: string;
  /** How often a failed write is retried before it counts as failed. Default: 100. */
  readonly retryTimes?: number | undefined;
  /** Milliseconds, or a duration such as `3s`, which is the default. */
  readonly retryPeriod?: number | string | undefined;
  /** Verifies every record each `cyclePeriod`, in case a change went unannounced. Default: true. */
  readonly cycleReport?: boolean | undefined;
  /** Milliseconds, or a duration such as `10m`, which is the default. */
  readonly cyclePeriod?: number | string | undefined;
  /** True: a write resolves once it is stored. False, the default: once it is queued. */
  readonly syncReport?: boolean | undefined;
  /** Told of each queued write that fails, and of each mapping listener that throws. Default: a process warning. */
  readonly onError?: ((error: Error) => void) | undefined;
  readonly log?: Logger | undefined;
}

const WEEK_MS = 7 * 24 * 3_600_000;
const PERIOD_RULE = 'must be from 1ms to 7d, as milliseconds or like "3s"';

const period = z.preprocess(
  (value) => (typeof value === 'string' ? (parseDuration(value) ?? value) : value),
  z.number(PERIOD_RULE).min(1, PERIOD_RULE).max(WEEK_MS, PERIOD_RULE),
);

const schema = z.strictObject({
  address: z.string(),
  username: z.string().optional(),
  password: z.string().optional(),
  group: z.string().optional(),
  parameters: z.record(z.string(), z.string()).optional(),
  retryTimes: z.int().min(0).default(100),
  retryPeriod: period.default(3000),
  cycleReport: z.boolean().default(true),
  cyclePeriod: period.default(600_000),
  syncReport: z.boolean().optional(),
  onError: z.function().optional(),
  log: z.object({}).optional(),
});

export function syncSettingsOf(options: MetadataReportOptions): SyncSettings {
  const { retryTimes, retryPeriod, cycleReport, cyclePeriod } = parseSpec(schema, options, 'options');
  return { retryTimes, retryPeriodMs: retryPeriod, cyclePeriodMs: cycleReport ? cyclePeriod : undefined };
}
