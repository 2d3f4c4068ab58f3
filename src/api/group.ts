export const GROUP = 'metadata.dubbo.io';
export const VERSION = 'v1alpha1';
export const API_VERSION = `${GROUP}/${VERSION}`;

export const FINALIZER = `${GROUP}/records`;

export const ANNOTATIONS = {
  /** Set by users, to any new value: verify now. Echoed in `status.lastHandledReconcileAt`. */
  reconcileAt: `${GROUP}/reconcile-at`,
  /** Set by users, to "true": remove revisions and mapping names even though they are in use. */
  forceRemoval: `${GROUP}/force-removal`,
  /** Set by the operator: every location that the resource may have written. */
  ledger: `${GROUP}/ledger`,
} as const;
