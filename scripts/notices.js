import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LEGAL_FILE = /^(licen[cs]e|copying|notice)/i;
/** Packages that state their licence only at the top of each source file. */
const STATED_IN_SOURCE = { 'nacos-config': 'Apache-2.0' };

/** The licence of each package that has code in the bundle, by esbuild's account of it. */
export function thirdPartyNotices(metafiles) {
  const outputs = metafiles.flatMap((metafile) => Object.values(metafile.outputs));
  const inputs = outputs.flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  const notices = new Set([...folders].map(noticeOf).sort());
  return ['This bundle holds code from the packages below.\n', ...notices].join(`\n${'='.repeat(80)}\n`);
}

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
  const { name, version, license, licenses, author } = JSON.parse(read('package.json'));
  const licence = license ?? licenses?.map(({ type }) => type).join(' OR ') ?? STATED_IN_SOURCE[name];
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LEGAL_FILE.test(entry.name))
    .map((entry) => read(entry.name));
  if (!licence && texts.length === 0)
    throw new Error(`${name} names no licence; find it, and add it to STATED_IN_SOURCE`);
  const credit = `The package has no licence file.${author ? ` Its author is ${author.name ?? author}.` : ''}`;
  return `${name} ${version} (${licence ?? 'see below'})\n\n${texts.join('\n\n') || credit}\n`;
}
