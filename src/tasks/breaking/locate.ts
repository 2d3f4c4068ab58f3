import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../../manifests/problem.js';

/** Where to show a finding: in the Java source if a root has it, else in the new side's manifest or `.proto`. */
export function locate(
  element: string,
  sourceRoots: readonly string[],
  declared: Place | undefined,
): Place | undefined {
  const names = element.replace(/\(.*/, '').split(/[.$]/);
  for (const root of sourceRoots) {
    for (let length = 1; length <= names.length; length++) {
      const file = `${join(root, ...names.slice(0, length))}.java`;
      if (existsSync(file)) return { file, line: lineOf(file, names.slice(length - 1)) };
    }
  }
  return declared?.file.endsWith('.proto') ? { ...declared, line: lineOf(declared.file, names.slice(-2)) } : declared;
}

/** Finds each name after the one before it. A member that is gone leaves the line of its class. */
function lineOf(file: string, names: readonly string[]): number {
  const words = readFileSync(file, 'utf8')
    .split('\n')
    .map((line) => (/^\s*(\/?\*|\/\/|import |package )/.test(line) ? [] : line.split(/[^\p{L}\p{N}_]+/u)));
  // Java spells an rpc with a small first letter.
  const spellings = (name: string): string[] =>
    file.endsWith('.proto') ? [name, name.charAt(0).toUpperCase() + name.slice(1)] : [name];
  let line = 0;
  for (const name of names) {
    const next = words.findIndex((own, index) => index >= line && spellings(name).some((each) => own.includes(each)));
    line = Math.max(line, next);
  }
  return line + 1;
}
