import { escapeCharacter } from '../../support/text.js';

const ERASE_LINE = '\r\x1b[K';
const CHARACTERS_PER_WRITE = 32_768;

let progressShown = false;

/** Writes a command's result to standard output. */
export function print(text: string): void {
  eraseProgress();
  process.stdout.write(`${harmless(text)}\n`);
}

/** Prints each text as it is, and asks for the next only while the reader keeps up, so that they do not pile up. */
export async function printAll(texts: Iterable<string>): Promise<void> {
  let waiting = '';
  const flush = (): Promise<unknown> =>
    new Promise((written) => {
      eraseProgress();
      process.stdout.write(harmless(waiting), written);
      waiting = '';
    });
  for (const text of texts) if ((waiting += text).length >= CHARACTERS_PER_WRITE) await flush();
  await flush();
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** Writes what is not part of the result to standard error. */
export function note(text: string): void {
  eraseProgress();
  process.stderr.write(`${harmless(text)}\n`);
}

export function noteWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) note(`warning: ${warning}`);
}

/** A line on a terminal that the next output replaces. */
export function showProgress(text: string): void {
  process.stderr.write(ERASE_LINE + text);
  progressShown = true;
}

export function eraseProgress(): void {
  if (progressShown) process.stderr.write(ERASE_LINE);
  progressShown = false;
}

/** Aligned columns, as kubectl prints them. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('   '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** Anyone may have written what a center holds, so its text must not steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, escapeCharacter);
}
