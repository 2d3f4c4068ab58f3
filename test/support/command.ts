import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { API_VERSION } from '../../src/api/group.js';
import { shellWord } from '../../src/support/text.js';
import { attempt, scratchFolder } from '../testbed/process.js';
import { builtCommand, withoutExtraCertificates } from './operator-process.js';

export const fileStorePlugin = fileURLToPath(new URL('../../examples/file-store/index.mjs', import.meta.url));

/** Nothing in the developer's own environment may point the command at a center. */
const withoutDubbo = Object.fromEntries(
  Object.keys(process.env).flatMap((name) => (/^(DUBBO|SPRING)/i.test(name) ? [[name, undefined]] : [])),
);

export interface CommandOptions {
  /** Manifests are sent as a List. */
  input?: string | Buffer | object[];
  env?: NodeJS.ProcessEnv;
  cwd?: string;
}

/** Runs the built command to its end. */
export async function dubboMetadata(args: string[], { input, env, cwd }: CommandOptions = {}) {
  const text = Array.isArray(input) ? JSON.stringify({ apiVersion: 'v1', kind: 'List', items: input }) : input;
  const options = { input: text, cwd, env: { ...withoutDubbo, ...withoutExtraCertificates, ...env } };
  const result = await attempt(process.execPath, [builtCommand, ...args], options);
  return { ...result, json: () => JSON.parse(result.stdout) };
}

/** A folder for a shell's PATH. It has `dubbo-metadata`, and the others, each given as a program and its first arguments. */
export function commandFolder(others: Record<string, string[]>) {
  const folder = scratchFolder('commands');
  for (const [name, words] of Object.entries({ 'dubbo-metadata': [process.execPath, builtCommand], ...others }))
    writeFileSync(join(folder, name), `#!/bin/sh\nexec ${words.map(shellWord).join(' ')} "$@"\n`, { mode: 0o755 });
  return folder;
}

export function manifest(kind: string, name: string, spec: object, metadata: object = {}) {
  return { apiVersion: API_VERSION, kind, metadata: { name, ...metadata }, spec };
}

/** A scratch folder that holds these files. */
export function folderWith(files: Record<string, string | Buffer>) {
  const folder = scratchFolder('files');
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
