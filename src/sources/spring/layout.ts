import { type Archive, below, readManifest } from '../archives/archive.js';
import { type ClassPath, classNamesIn } from '../java/class-path.js';
import { hasDubboAnnotation } from './annotated.js';
import { startsAnApplication } from './bean-search.js';
import { dubboXmlFiles } from './xml.js';

/** An application's class path, and the class that starts it. */
export interface Layout {
  /** Its own classes and configuration. */
  readonly own: Archive;
  readonly libraries: readonly Archive[];
  readonly startClass?: string | undefined;
}

/** Undefined unless it is packed as Spring Boot packs a jar or a war. */
export function bootLayout(archive: Archive): Layout | undefined {
  const names = [...archive.names];
  const root = ['BOOT-INF', 'WEB-INF'].find((folder) => names.some((name) => name.startsWith(`${folder}/classes/`)));
  if (!root) return undefined;
  const jars = names.filter((name) => name.startsWith(`${root}/lib`) && name.endsWith('.jar'));
  const classes = below(archive, `${root}/classes/`);
  // Boot leaves the application's META-INF at the top.
  const atTop = new Set(names.filter((name) => name.startsWith('META-INF/')));
  return {
    own: classes,
    libraries: [{ ...archive, names: atTop }, ...jars.map((name) => archive.openJar(name))],
    startClass: readManifest(archive).get('start-class'),
  };
}

/** `target/classes` of an application, or its jar before Boot repacks it. Undefined for an API jar. */
export function unpackedLayout(archive: Archive, classes: ClassPath): Layout | undefined {
  const types = classNamesIn(archive).map((name) => classes.get(name, []));
  // Many an API module keeps the main class of the template that it was made from, so that alone proves nothing.
  const usesDubbo = (): boolean =>
    types.some((type) => hasDubboAnnotation(type, classes)) || dubboXmlFiles(archive).length > 0;
  return types.some(startsAnApplication) && usesDubbo() ? { own: archive, libraries: [] } : undefined;
}
