import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Side } from '../dubbo/identity.js';
import { InputError } from '../support/errors.js';
import { matchesAny } from '../support/glob.js';
import type { Archive } from './archives/archive.js';
import { expandClassPath, openArchive } from './archives/disk.js';
import { holdsInterface } from './java/class-file.js';
import { ClassPath, classNamesIn } from './java/class-path.js';
import { loadProtoFiles } from './proto/files.js';
import { protoServices } from './proto/stubs.js';
import type { Service, Warn } from './service.js';
import { applicationServices } from './spring/application.js';
import { mayStartAnApplication, startsAnApplication } from './spring/bean-search.js';
import { bootLayout, type Layout, usesDubbo } from './spring/layout.js';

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
    const contents = contentsOf(archive, classes);
    if ('own' in contents)
      declared.push(...applicationServices(contents, { libraries, properties, application, isWanted }, warn));
    else if ('services' in contents) offered.push(...contents.services);
    else protos.push(...contents.protos);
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

/** An application, an API, or `.proto` files. */
function contentsOf(archive: Archive, classes: ClassPath): Layout | { services: Service[] } | { protos: string[] } {
  const packed = bootLayout(archive);
  if (packed) return packed;
  if (classNamesIn(archive).length === 0) return { protos: protoFilesIn(archive) };
  const types = classes.select(archive, (bytes) => holdsInterface(bytes) || mayStartAnApplication(bytes));
  if (types.some(startsAnApplication) && usesDubbo(archive, classes)) return { own: archive, libraries: [] };
  // Nothing in an API jar says what is a service, so every public interface counts.
  const offered = types.filter(({ kind, isPublic }) => kind === 'interface' && isPublic);
  return {
    services: offered.map(({ name }) => ({ interfaceName: name, side: 'provider', origin: archive.label, classes })),
  };
}

function protoFilesIn({ label, jarName, names }: Archive): string[] {
  const files = jarName === undefined ? [...names].filter((name) => name.endsWith('.proto')) : [];
  if (files.length === 0) throw new InputError(`${label} holds no classes${jarName ? '' : ' and no .proto files'}`);
  return files.map((name) => join(label, name));
}
