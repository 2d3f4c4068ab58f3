import { CommanderError } from 'commander';
import { ManifestError } from '../../manifests/problem.js';
import { messageOf } from '../../support/errors.js';
import { noteProblems } from '../print/problems.js';
import { note } from './output.js';

/** In rising order of gravity. */
export const EXIT = { fine: 0, findings: 1, failed: 2 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** Sets the status that the process will end with, unless a graver one is set already. */
export function exitWith(status: ExitStatus): void {
  process.exitCode = Math.max(Number(process.exitCode ?? EXIT.fine), status);
}

/** Ends the process over an error. Its stack is shown only on request. */
export function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed the help, the version or the mistake.
    exitWith(error.exitCode === 0 ? EXIT.fine : EXIT.failed);
    return;
  }
  if (error instanceof ManifestError) noteProblems(error.problems);
  const stack = process.env['DUBBO_METADATA_DEBUG'] && error instanceof Error ? error.stack : undefined;
  note(stack ?? `error: ${messageOf(error)}`);
  process.stdout.write('', () => process.stderr.write('', () => process.exit(EXIT.failed)));
}

/** When the reader has gone, as `head` does, the command still finishes its work and gives its own status. */
export function tolerateClosedPipes(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    note(`error: cannot write the output: ${error.message}`);
    process.exit(EXIT.failed);
  });
}
