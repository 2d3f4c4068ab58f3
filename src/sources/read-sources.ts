import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Side } from '../dubbo/identity.js';
import { InputError } from '../support/errors.js';
import { matchesAny } from '../support/glob.js';
import type { Archive } from './archives/archive.js';
import { expandClassPath, openArchive } from './archives/disk.js';
import { holdsInterface } from './java/class-file.js';
import { ClassPath, classNamesIn } from './java/class-path.js';
import type { JavaClass } from './java/model.js';
import { loadProtoFiles } from './proto/files.js';
import { protoServices } from './proto/stubs.js';
import type { Service, Warn } from './service.js';
import { applicationServices } from './spring/application.js';
import { mayStartAnApplication, startsAnApplication } from './spring/bean-search.js';
import { bootLayout, usesDubbo } from './spring/layout.js';

export interface SourceOptions {
  /** Jars and folders with what the sources depend on. `lib/*` stands for the jars in `lib`. */
  readonly classpath?: readonly string[] | undefined;
  /** Globs for the binary names of the interfaces to take. Default: all. */
  readonly interfaces?: readonly string[] | undefined;
  /** An API jar and a `.proto` name no application. For a Spring application, it replaces its own name. */
  readonly application?: string | undefined;
  /** For API jars and `.proto` files. Default: `provider`. */
  readonly side?: Side | undefined;
  /** For API jars and `.proto` files. */
  readonly serviceVersion?: string | undefined;
  /** For API jars and `.proto` files. */
  readonly serviceGroup?: string | undefined;
  /** For Spring applications: properties that beat those in the jar, as on its command line. */
  readonly properties?: Readonly<Record<string, string>> | undefined;
}

/** Whether a path is build output rather than manifests. */
export function isSource(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return /\.(jar|war|proto)$/i.test(path);
  return readdirSync(path, { recursive: true, encoding: 'utf8' }).some((name) => /\.(class|proto)$/.test(name));
}

/** The services of API jars, class folders, Spring applications and `.proto` files. It runs none of their code. */
export function readSources(paths: readonly string[], options: SourceOptions, warn: Warn): Service[] {
  const { classpath = [], interfaces = [], properties = {}, application } = options;
  const isWanted = (name: string): boolean => interfaces.length === 0 || matchesAny(interfaces, name);
  const libraries = expandClassPath(classpath).map(openArchive);
  const protos = paths.filter((path) => path.endsWith('.proto'));
  const archives = paths.filter((path) => !protos.includes(path)).map(openArchive);
  const classes = new ClassPath([...archives, ...libraries]);

  const declared: Service[] = [];
  const offered: Service[] = [];
  for (const archive of archives) {
    const packed = bootLayout(archive);
    const notable = packed
      ? []
      : classes.select(archive, (bytes) => holdsInterface(bytes) || mayStartAnApplication(bytes));
    if (packed ?? (notable.some(startsAnApplication) && usesDubbo(archive, classes))) {
      const layout = packed ?? { own: archive, libraries: [] };
      declared.push(...applicationServices(layout, { libraries, properties, application, isWanted }, warn));
    } else if (classNamesIn(archive).length > 0) offered.push(...apiServices(notable, archive, classes));
    else protos.push(...protoFilesIn(archive));
  }
  offered.push(...protoServices(loadProtoFiles(protos, libraries)));

  const { side = 'provider', serviceVersion: version, serviceGroup: group } = options;
  const wanted = offered.filter(({ interfaceName }) => isWanted(interfaceName));
  if (declared.length > 0 && offered.length === 0 && (options.side ?? version ?? group) !== undefined) {
    throw new InputError(
      'a Spring application decides its own sides, versions and groups; set a property such as dubbo.provider.version instead',
    );
  }
  return [...declared, ...wanted.map((service) => ({ ...service, application, side, version, group, isApi: true }))];
}

/** Nothing in an API jar says what is a service, so every public interface counts. */
function apiServices(types: readonly JavaClass[], archive: Archive, classes: ClassPath): Service[] {
  return types
    .filter(({ kind, isPublic }) => kind === 'interface' && isPublic)
    .map(({ name }) => ({ interfaceName: name, side: 'provider', origin: archive.label, classes }));
}

function protoFilesIn({ label, jarName, names }: Archive): string[] {
  const files = jarName === undefined ? [...names].filter((name) => name.endsWith('.proto')) : [];
  if (files.length === 0) throw new InputError(`${label} holds no classes${jarName ? '' : ' and no .proto files'}`);
  return files.map((name) => join(label, name));
}
