import type { MetadataCenterStatus } from '../api/status.js';
import { isFailure, readyOf, type Standing } from './conditions.js';
import type { Context } from './context.js';
import type { Patch } from './patches.js';
import type { Resource } from './resource.js';

/** Writes a status, and tells of a failure when it begins and of nothing that simply worked. */
export async function writeStatus(
  { caches, events, log }: Context,
  resource: Resource<MetadataCenterStatus>,
  patch: Patch,
  standing: Standing,
): Promise<void> {
  await caches.patch(resource, patch);
  const { kind, namespace, name, status } = resource;
  const { reason, message } = standing;
  const before = readyOf(status);
  if (isFailure(standing) && before?.reason !== reason) {
    log.warn({ kind, namespace, name, reason }, message);
    events.record(resource, { type: 'Warning', reason, message });
  } else if (!isFailure(standing) && before?.status === 'False') {
    log.info({ kind, namespace, name, reason }, message);
  }
}
