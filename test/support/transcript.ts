import { readFileSync } from 'node:fs';

/** Each command in the `console` blocks of a page, with the output that the page shows for it. */
export function transcriptOf(page: string) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```console\n(.*?)^```/gms)].map(([, text]) => text);
  const entries = blocks.flatMap((block) => block.split(/^\$ /m).slice(1));
  return entries
    .map((entry) => /^((?:.*\\\n)*.*)\n([^]*)/.exec(entry)!)
    .map(([, command, output]) => ({ command, output }));
}
