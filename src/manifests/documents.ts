import { LineCounter, type ParsedNode } from 'yaml';
import { parseJson } from '../support/json.js';
import { findPasted } from '../support/pasted.js';
import { MIB, type TextFile } from '../support/text-file.js';
import { LIMITS } from './limits.js';
import type { Place, Problem } from './problem.js';
import { readSimpleYaml } from './simple-yaml.js';
import { KubectlReader, offsetOf, type Path, parseTree, SyntaxFault, tooDeep } from './yaml.js';

const LONG_DOCUMENT = 20_000;

export interface ManifestDocument {
  readonly value: unknown;
  /** Parses the document again, so it is for what will be shown. */
  readonly placeOf: (path: Path) => Place;
  /** What may be behind its errors. */
  readonly likelyCauses: () => Problem[];
}

/** Text that holds one document, and the line of the file on which it starts. */
interface Piece {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** The non-empty documents of a file, as kubectl reads them. One that cannot be read is reported and left out. */
export function* readDocuments(file: TextFile, report: (problem: Problem) => void): Generator<ManifestDocument> {
  const whole = { file: file.name, line: 1, text: file.text };
  const unprintable = file.text.search(file.garbled ? /[\ufffd\0]/ : /[\0-\x08\x0b-\x1f]/);
  if (unprintable >= 0) {
    const message = 'this is not UTF-8 or UTF-16 text; save the file as UTF-8, without control characters';
    report({ severity: 'error', ...placeIn(whole, unprintable), message });
    return;
  }

  const reader = new KubectlReader();
  for (const piece of cut(whole, separatorsOf(file.text))) {
    try {
      yield* readJson(piece) ?? readYaml(piece, reader, report);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      for (const cause of likelyCauses(piece)) report(cause);
      report({ severity: 'error', ...placeIn(piece, error.offset), message: error.message });
    }
  }
}

function likelyCauses(piece: Piece): Problem[] {
  return findPasted(piece.text).map(({ offset, message }) => ({
    severity: 'error',
    ...placeIn(piece, offset),
    message,
  }));
}

function separatorsOf(text: string): number[] {
  return Array.from(text.matchAll(/\n---/g), ({ index }) => index + 1);
}

function cut({ file, line, text }: Piece, offsets: readonly number[]): Piece[] {
  let nextLine = line;
  return [0, ...offsets].map((start, index) => {
    const piece = { file, line: nextLine, text: text.slice(start, offsets[index]) };
    if (index < offsets.length) nextLine += lineBreaksIn(piece.text);
    return piece;
  });
}

function readYaml(piece: Piece, reader: KubectlReader, report: (problem: Problem) => void): ManifestDocument[] {
  if (/^---[ \t]*[^\s#]/.test(piece.text)) throw new SyntaxFault('kubectl takes only a comment after ---', 0);
  // A directive stands alone before the first separator.
  if (piece.text.startsWith('%YAML')) return [];
  const simple = piece.text.length <= LIMITS.yamlDocumentMib * MIB ? readSimpleYaml(piece.text) : undefined;
  if (simple !== undefined) return simple === null ? [] : [documentOf(piece, simple)];

  const value = reader.read(parseTree(piece.text));
  for (const { key, offset } of reader.repeatedKeys.slice(0, 10)) {
    const message = `the key "${key}" is given twice, and only this value counts`;
    report({ severity: 'warning', ...placeIn(piece, offset), message });
  }
  return value === null ? [] : [documentOf(piece, value)];
}

/** One JSON object or several in a row, as jq prints them. Undefined for anything else, which may still be YAML. */
function readJson(piece: Piece): ManifestDocument[] | undefined {
  if (!/^\s*\{\s*"/.test(piece.text)) return undefined;
  const pieces = cut(piece, endsOfJsonValues(piece.text)).filter(({ text }) => text.trim() !== '');
  const documents = pieces.map((each) => documentOf(each, parseJson(each.text)));
  return documents.every(({ value }) => value !== undefined) ? documents : undefined;
}

function endsOfJsonValues(text: string): number[] {
  const ends: number[] = [];
  let depth = 0;
  let quoted = false;
  for (const { 0: token, index } of text.matchAll(/\\.|["[\]{}]/g)) {
    if (token === '"') quoted = !quoted;
    else if (quoted) continue;
    else if ('[{'.includes(token) && ++depth > LIMITS.nesting) throw tooDeep(index);
    else if (']}'.includes(token) && --depth === 0) ends.push(index + 1);
  }
  return ends;
}

function documentOf(piece: Piece, value: unknown): ManifestDocument {
  let kept: ManifestDocument['placeOf'] | undefined;
  // Trees are too heavy to keep for thousands of small documents, and too slow to rebuild for each item of a long List.
  const placeOf = (path: Path): Place =>
    (piece.text.length < LONG_DOCUMENT ? locator(piece) : (kept ??= locator(piece)))(path);
  return { value, placeOf, likelyCauses: () => likelyCauses(piece) };
}

function locator({ file, line, text }: Piece): ManifestDocument['placeOf'] {
  const tree = treeIfAny(text);
  const lines = new LineCounter();
  for (const { index } of `\n${text}`.matchAll(/\n/g)) lines.addNewLine(index);
  return (path) => ({ file, line: line - 1 + lines.linePos(offsetOf(tree, path) ?? tree?.range[0] ?? 0).line });
}

/** JSON may be larger than the YAML parser takes; its problems then point at its start. */
function treeIfAny(text: string): ParsedNode | null {
  try {
    return parseTree(text);
  } catch {
    return null;
  }
}

function placeIn({ file, line, text }: Piece, offset: number): Place {
  return { file, line: line + lineBreaksIn(text.slice(0, offset)) };
}

function lineBreaksIn(text: string): number {
  let breaks = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) breaks++;
  return breaks;
}
