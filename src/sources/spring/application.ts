import { InputError } from '../../support/errors.js';
import type { Archive } from '../archives/archive.js';
import { ClassPath, classNamesIn } from '../java/class-path.js';
import type { Service, Warn } from '../service.js';
import { serviceAnnotation } from './annotated.js';
import { openConditions } from './conditions.js';
import { BeanSearch, startsAnApplication } from './bean-search.js';
import { Environment } from './environment.js';
import type { Layout } from './layout.js';
import { applicationName, attribute, firstValue, optionReader } from './options.js';
import { dubboXmlFiles } from './xml.js';

export interface ApplicationOptions {
  /** Beyond those that it packs. */
  readonly libraries: readonly Archive[];
  readonly properties: Readonly<Record<string, string>>;
  /** Replaces the name that it gives itself. */
  readonly application: string | undefined;
  readonly isWanted: (interfaceName: string) => boolean;
}

/** The services that a Spring application would export and refer to. */
export function applicationServices(layout: Layout, options: ApplicationOptions, warn: Warn): Service[] {
  const classes = new ClassPath([layout.own, ...layout.libraries, ...options.libraries]);
  const environment = new Environment(classes, options.properties, warn);
  const ownClasses = classNamesIn(layout.own).map((name) => classes.get(name, []));
  // The class with `main` need not be the one that it hands to Spring.
  const start = layout.startClass === undefined ? undefined : classes.find(layout.startClass);
  const annotated = ownClasses.filter(startsAnApplication);
  const roots = start && (startsAnApplication(start) || annotated.length === 0) ? [start] : annotated;
  const search = new BeanSearch(classes, environment, warn);
  search.run(roots);

  for (const { name, kind, isAbstract } of ownClasses.filter((type) => serviceAnnotation(type, classes))) {
    if (kind === 'class' && !isAbstract && !search.scanned.has(name))
      warn(
        `${name} is left out, since no package that Dubbo scans holds it; see @EnableDubbo and dubbo.scan.base-packages`,
      );
  }
  for (const { place } of dubboXmlFiles(layout.own).filter((file) => !search.reached.has(file.place)))
    warn(`${place} is left out, since no @ImportResource that is in force loads it`);

  const application = options.application ?? applicationName(environment, search.configElements);
  return search.declarations.flatMap((declaration): Service[] => {
    const { side, origin, guards } = declaration;
    const interfaceName = firstValue(environment, [attribute(declaration, 'interface')]);
    if (interfaceName === undefined) throw new InputError(`${origin} names no interface`);
    if (!options.isWanted(interfaceName)) return [];
    const option = optionReader(declaration, interfaceName, environment, search.configElements);
    if (side === 'provider' && (option('export') === 'false' || ['local', 'none'].includes(option('scope') ?? '')))
      return [];

    for (const condition of openConditions(guards, environment, classes) || [])
      warn(`${origin} is included, but only the running application can decide ${condition}`);
    const generic = option('generic') ?? 'false';
    const isGeneric = generic !== 'false';
    const [version, group] = [option('version'), option('group')];
    return [
      {
        interfaceName,
        version,
        group,
        side,
        application,
        origin,
        classes,
        isGeneric,
        ...(isGeneric && { parameters: { generic } }),
      },
    ];
  });
}
