import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { unzipSync, type Zippable, zipSync } from 'fflate';
import { scratchFolder } from '../testbed/process.js';
import { bootApplication } from './parts.js';

export type Files = Record<string, Uint8Array | string>;

/** The files of a jar whose names match. */
export function filesOf(jar: string, pattern = /./): Record<string, Uint8Array> {
  return unzipSync(readFileSync(jar), { filter: ({ name }) => !name.endsWith('/') && pattern.test(name) });
}

/** With an entry for each folder, which Spring's scans need, and with inner jars stored, which Boot's loader needs. */
export function zipOf(files: Files) {
  const entries: Zippable = {};
  for (const [name, content] of Object.entries(files)) {
    for (const slash of name.matchAll(/\//g))
      entries[name.slice(0, slash.index + 1)] = [new Uint8Array(), { level: 0 }];
    entries[name] = [Buffer.from(content), { level: name.endsWith('.jar') ? 0 : 1 }];
  }
  return Buffer.from(zipSync(entries));
}

export function saved(name: string, content: Uint8Array | Files) {
  const path = join(scratchFolder('jar'), name);
  writeFileSync(path, content instanceof Uint8Array ? content : zipOf(content));
  return path;
}

function moved(files: Files, from: RegExp, to: string) {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [name.replace(from, to), content]));
}

/** The files of the application in fixtures/boot, laid out as Boot's build plug-ins lay them out. */
export async function bootFiles(isPacked: (library: string) => boolean = () => true): Promise<Files> {
  const [compiled, libraries] = (await bootApplication.install()).split(delimiter);
  const folder = dirname(libraries);
  const names = readdirSync(folder)
    .filter((name) => name.endsWith('.jar'))
    .sort();
  const loader = names.find((name) => name.startsWith('spring-boot-loader'))!;
  const packed = names.filter((name) => name !== loader && isPacked(name));
  return {
    'META-INF/MANIFEST.MF':
      'Manifest-Version: 1.0\r\nMain-Class: org.springframework.boot.loader.JarLauncher\r\nStart-Class: com.acme.sh\r\n op.Main\r\n\r\n',
    ...filesOf(join(folder, loader), /^org\//),
    ...moved(filesOf(compiled, /^(app\/|com\/acme\/(?!api|audit))/), /^(app\/)?/, 'BOOT-INF/classes/'),
    'BOOT-INF/lib/shop-api-1.4.jar': zipOf(filesOf(compiled, /^com\/acme\/api\//)),
    'BOOT-INF/lib/audit-starter.jar': zipOf(
      moved(filesOf(compiled, /^(starter|com\/acme\/audit)\//), /^starter\//, ''),
    ),
    ...Object.fromEntries(packed.map((name) => [`BOOT-INF/lib/${name}`, readFileSync(join(folder, name))])),
  };
}
