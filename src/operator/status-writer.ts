import { asObject, objectOf, sameJson } from '../support/json.js';
import { type ConditionHistory, findCondition, isFailure, type Readiness } from './conditions.js';
import type { Context } from './context.js';
import type { Patch, Resource } from './resource.js';

/** The patch from one status to another; undefined when they say the same. */
export function statusPatch(current: object, wanted: object): Patch | undefined {
  if (sameJson(current, wanted)) return undefined;
  const status = asObject(wanted);
  // A merge patch removes a member with null.
  const members = Object.keys({ ...current, ...status }).filter(
    (name) => name in current || status[name] !== undefined,
  );
  return { status: objectOf(members, (name) => status[name] ?? null) };
}

/** Writes a status, and tells of a failure when it begins and of nothing that simply worked. */
export async function writeStatus(
  { caches, events, log }: Context,
  resource: Resource<ConditionHistory['status']>,
  patch: Patch,
  readiness: Readiness,
): Promise<void> {
  await caches.patch(resource, patch);
  const { kind, namespace, name } = resource;
  const { reason, message } = readiness;
  const before = findCondition(resource, 'Ready');
  // One of two shards is always the first to report.
  if (reason === 'AwaitingShard') return;
  if (isFailure(readiness) && before?.reason !== reason) {
    log.warn({ kind, namespace, name, reason }, message);
    events.record(resource, { type: 'Warning', reason, message });
  } else if (!isFailure(readiness) && before?.status === 'False') {
    log.info({ kind, namespace, name, reason }, message);
  }
}
