export interface Progress {
  /** What is being done, such as `Reading manifests`. */
  readonly stage: string;
  readonly done: number;
  /** Undefined where it is not known in advance. */
  readonly total: number | undefined;
}

export interface ProgressOptions {
  /** Called when a stage begins, and after each of its items. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Called with what the user should know about a center although the task succeeds, such as a namespace that does not exist. */
  readonly onWarning?: ((text: string) => void) | undefined;
}

/** Begins a stage, and gives the function to call after each of its items. */
export function startStage({ onProgress }: ProgressOptions, stage: string, total?: number): () => void {
  let done = 0;
  onProgress?.({ stage, done, total });
  return () => onProgress?.({ stage, done: ++done, total });
}
