export const GROUP = 'metadata.dubbo.io';
export const VERSION = 'v1alpha1';
export const API_VERSION = `${GROUP}/${VERSION}`;

export const FINALIZER = `${GROUP}/records`;

export const ANNOTATIONS = {
  /** Set by users, to any new value: verify now. Echoed in `status.lastHandledReconcileAt`. */
  reconcileAt: `${GROUP}/reconcile-at`,
  /** Set by users, to "true": remove revisions and mapping names even though they are in use. */
  forceRemoval: `${GROUP}/force-removal`,
  /** Set by users, to a duration: how long after the deletion of the resource its records stay. */
  removalDelay: `${GROUP}/removal-delay`,
  /** Set by the operator: what a new resource is about to write. `status.ledger` takes over from it. */
  ledger: `${GROUP}/ledger`,
} as const;
