import { type Archive, below, readManifest } from '../archives/archive.js';
import { type ClassPath, classNamesIn } from '../java/class-path.js';
import { hasDubboAnnotation } from './annotated.js';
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

/** Tells `target/classes` or the plain jar of an application from an API module that has kept a main class. */
export function usesDubbo(archive: Archive, classes: ClassPath): boolean {
  const isAnnotated = (name: string): boolean => hasDubboAnnotation(classes.get(name, []), classes);
  return classNamesIn(archive).some(isAnnotated) || dubboXmlFiles(archive).length > 0;
}
