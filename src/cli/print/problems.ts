import { formatProblem, type Problem } from '../../manifests/problem.js';
import { note } from '../shell/output.js';

export function noteProblems(problems: readonly Problem[]): void {
  for (const problem of problems) note(formatProblem(problem));
}
