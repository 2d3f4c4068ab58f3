import { escapeUnprintable, writeYaml } from './yaml-writer.js';

/** One YAML document, opening with `---` and ending with a newline, so that documents can simply be joined. */
export function formatManifest(manifest: object, comments: readonly string[] = []): string {
  const body = writeYaml(manifest);
  return `---\n${comments.map(formatComment).join('')}${body}`;
}

export function formatComment(comment: string): string {
  return `# ${escapeUnprintable(comment)}\n`;
}
