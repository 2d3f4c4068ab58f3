import { InputError } from '../support/errors.js';
import { count } from '../support/text.js';

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Problem extends Place {
  readonly severity: 'error' | 'warning';
  /** `ServiceDefinition/shop/greeter` */
  readonly resource?: string | undefined;
  readonly field?: string | undefined;
  readonly message: string;
}

/** As compilers print them, so that editors and CI systems can link to the line. */
export function formatProblem({ file, line, severity, resource, field, message }: Problem): string {
  return [`${file}:${line}`, severity, resource, field, message].filter(Boolean).join(': ');
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

/** Manifests that cannot be acted on. */
export class ManifestError extends InputError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(`the manifests have ${count(problems.filter(isError).length, 'error')}, so nothing was done`);
    this.problems = problems;
  }
}
