// Writes src/sources/java/jdk.json: the JDK classes that a service may use, since Dubbo lists their private fields too.
// Usage: npm run generate:jdk -- FOLDER, with the jmods folder of JDK 17.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openArchive } from '../src/sources/archives/disk.js';
import { type ClassFile, type MemberInfo, readClassFile } from '../src/sources/java/class-file.js';
import { classNamesIn, fileOf } from '../src/sources/java/class-path.js';
import { has } from '../src/sources/java/java-class.js';

/** Their public classes are listed, with all that these reach. Of other modules, only the annotations are. */
const MODULES = ['java.base.jmod', 'java.logging.jmod', 'java.rmi.jmod', 'java.sql.jmod'];
const PACKAGES = /^javax\.xml\.(datatype|namespace)\./;

/** The fields that reflection does not show. */
const HIDDEN =
  /^java\.lang\.(Class#(classLoader|classData)|(ClassLoader|Module|reflect\.(AccessibleObject|Constructor|Field|Method))#.*|invoke\.MethodHandles\$Lookup#(lookupClass|allowedModes))$/;

const folder = process.argv[2];
const files = new Map<string, () => ClassFile>();
const wanted = new Set<string>();
for (const module of readdirSync(folder).filter((name) => name.startsWith('java.'))) {
  const archive = openArchive(join(folder, module));
  for (const name of classNamesIn(archive)) {
    const read = () => readClassFile(archive.read(fileOf(name)));
    files.set(name, read);
    if (!/^javax?\./.test(name)) continue;
    const { access } = read();
    if (has(access, 'public') && (MODULES.includes(module) || PACKAGES.test(name) || has(access, 'annotation')))
      wanted.add(name);
  }
}

const rows: string[] = [];
// A Set also visits what is added on the way.
for (const name of wanted) {
  const row = JSON.stringify(trimmed(files.get(name)!()));
  rows.push(`${JSON.stringify(name)}:${row}`);
  for (const [, signature, annotation] of row.matchAll(/L([\w$]+(?:\/[\w$]+)+)[;<]|"(?:type|outer)":"([^"]+)"/g))
    wanted.add(annotation ?? signature.replaceAll('/', '.'));
}
writeFileSync('src/sources/java/jdk.json', `{\n${rows.sort().join(',\n')}\n}\n`);

function trimmed({ name, fields = [], methods = [], ...rest }: ClassFile) {
  const isData = ([access, field]: MemberInfo) =>
    has(rest.access, 'enum')
      ? has(access, 'enum')
      : !(has(access, 'static') || has(access, 'transient') || HIDDEN.test(`${name}#${field}`));
  // A service inherits methods from interfaces and from Object. Of an enum, it matters whether it has a toString.
  const isNeeded = ([access, method]: MemberInfo) =>
    has(access, 'public') &&
    !has(access, 'static') &&
    method !== '<init>' &&
    (has(rest.access, 'interface') ||
      name === 'java.lang.Object' ||
      (has(rest.access, 'enum') && method === 'toString'));
  const compact = (members: MemberInfo[]) =>
    members.length === 0
      ? undefined
      : members.map((member) => (Object.keys(member[3] ?? {}).length ? member : member.slice(0, 3)));
  return {
    ...rest,
    sourceFile: undefined,
    annotations: undefined,
    fields: compact(
      fields
        .filter(isData)
        .map(([access, field, type, { signature } = {}]) => [access, field, type, signature ? { signature } : {}]),
    ),
    methods: compact(methods.filter(isNeeded)),
  };
}
