import { readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { parseDocument } from 'yaml';
import * as z from 'zod';
import { InputError } from '../support/errors.js';
import { decodeText, fileError } from '../support/text-file.js';

/** To kubectl, an empty text is one that was left out. */
const text = z
  .string()
  .transform((value) => value || undefined)
  .optional();
const texts = z.array(z.string()).optional();

const cluster = z.object({
  server: text,
  'tls-server-name': text,
  'insecure-skip-tls-verify': z.boolean().optional(),
  'certificate-authority': text,
  'certificate-authority-data': text,
  'proxy-url': text,
  extensions: z.array(z.object({ name: text, extension: z.unknown().optional() })).optional(),
});

const execPlugin = z.object({
  apiVersion: z.string(),
  command: z.string(),
  args: texts,
  env: z.array(z.object({ name: z.string(), value: text })).optional(),
  installHint: text,
  provideClusterInfo: z.boolean().optional(),
  interactiveMode: text,
});

const user = z.object({
  token: text,
  tokenFile: text,
  /** The Node client's spelling of `tokenFile`. */
  'token-file': text,
  username: text,
  password: text,
  'client-certificate': text,
  'client-certificate-data': text,
  'client-key': text,
  'client-key-data': text,
  exec: execPlugin.optional(),
  'auth-provider': z.looseObject({ name: z.string() }).optional(),
  as: text,
  'as-uid': text,
  'as-groups': texts,
  'as-user-extra': z.record(z.string(), z.array(z.string())).optional(),
});

const context = z.object({ cluster: text, user: text, namespace: text });

function namedList<Entry extends { name?: string | undefined }>(entry: z.ZodType<Entry>): z.ZodType<Entry[]> {
  const isUnique = (entries: Entry[]): boolean => new Set(entries.map(({ name }) => name)).size === entries.length;
  return z.array(entry).refine(isUnique, 'two entries have one name').default([]);
}

const kubeconfigFile = z.object({
  'current-context': text,
  clusters: namedList(z.object({ name: text, cluster: cluster.default({}) })),
  users: namedList(z.object({ name: text, user: user.default({}) })),
  contexts: namedList(z.object({ name: text, context: context.default({}) })),
});

export type KubeconfigFile = z.infer<typeof kubeconfigFile>;
export type Cluster = z.infer<typeof cluster>;
export type User = z.infer<typeof user>;
export type ExecPlugin = z.infer<typeof execPlugin>;

/** One kubeconfig file, with every path in it made absolute. No error quotes the file, since it holds tokens. */
export function readKubeconfigFile(path: string): KubeconfigFile {
  const { data: file, error } = kubeconfigFile.safeParse(readYaml(path) ?? {});
  if (!file) {
    const faults = error.issues.map((issue) => `${issue.path.join('.') || 'the file'}: ${issue.message}`);
    throw new InputError(`cannot read the kubeconfig ${path}: ${faults.join('; ')}`);
  }

  const beside = (relative: string | undefined): string | undefined => relative && resolve(dirname(path), relative);
  for (const { cluster } of file.clusters) cluster['certificate-authority'] = beside(cluster['certificate-authority']);
  for (const { user } of file.users) {
    user.tokenFile ??= user['token-file'];
    for (const field of ['tokenFile', 'client-certificate', 'client-key'] as const) user[field] = beside(user[field]);
    // A bare command is looked up on the PATH.
    if (user.exec?.command.includes(sep)) user.exec.command = resolve(dirname(path), user.exec.command);
  }
  return file;
}

export function readNamedFile(what: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', `the ${what} ${path}`, error);
  }
}

function readYaml(path: string): unknown {
  const source = decodeText(readNamedFile('kubeconfig', path)).text;
  const document = parseDocument(source, { version: '1.1', uniqueKeys: false });
  const line = document.errors[0]?.linePos?.[0].line;
  if (line) throw new InputError(`cannot read the kubeconfig ${path}: line ${line} is not valid YAML`);
  // kubectl itself writes `null` for what is left out.
  return document.toJS({ reviver: (_, value) => value ?? undefined });
}
