import { ANNOTATIONS, API_VERSION } from '../api/group.js';
import { KINDS, type Kind } from '../api/kinds.js';
import type { EventSubject } from '../kube/events.js';
import type { Labels } from '../kube/label-selector.js';
import { type KubeObject, pathOf } from '../kube/objects.js';
import type { JsonObject } from '../support/json.js';

/** What is cached of every resource of ours. */
export interface Resource<Status = unknown> extends EventSubject {
  readonly kind: Kind;
  readonly resourceVersion: string;
  readonly generation: number;
  readonly labels: Labels | undefined;
  readonly reconcileAt: string | undefined;
  readonly status: Status;
}

/** A merge patch for the resource or for its status. */
export type Patch = { readonly metadata: JsonObject } | { readonly status: JsonObject };

export function resourceOf<Status>({ metadata, status }: KubeObject): Omit<Resource<Status>, 'kind'> {
  const { name, uid, resourceVersion, generation = 0, labels, annotations } = metadata;
  const reconcileAt = annotations?.[ANNOTATIONS.reconcileAt]?.slice(0, 255);
  // The API server has held the status to its schema, and fills in a default one.
  return {
    apiVersion: API_VERSION,
    name,
    uid,
    resourceVersion,
    generation,
    labels,
    reconcileAt,
    status: status as Status,
  };
}

export function pathOfKind(kind: Kind, namespace?: string, name?: string): string {
  return pathOf({ apiVersion: API_VERSION, plural: KINDS[kind].plural }, namespace, name);
}
