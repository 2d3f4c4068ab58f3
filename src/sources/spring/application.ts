import { InputError } from '../../support/errors.js';
import type { Archive } from '../archives/archive.js';
import { ClassPath, classNamesIn } from '../java/class-path.js';
import type { Service, Warn } from '../service.js';
import { referencesIn, serviceAnnotation } from './annotated.js';
import { openConditions } from './conditions.js';
import { BeanSearch, mayStartAnApplication, startsAnApplication } from './bean-search.js';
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
  // The class with `main` need not be the one that it hands to Spring.
  const start = layout.startClass === undefined ? undefined : classes.find(layout.startClass);
  const annotated = classes.select(layout.own, mayStartAnApplication).filter(startsAnApplication);
  const roots = start && (startsAnApplication(start) || annotated.length === 0) ? [start] : annotated;
  const search = new BeanSearch(classes, environment, warn);
  search.run(roots);
  for (const warning of passedOver(layout.own, search, classes)) warn(warning);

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

/** What the application declares but does not seem to load. It may do so in code, which no search can follow. */
function* passedOver(own: Archive, search: BeanSearch, classes: ClassPath): Generator<string> {
  for (const type of classNamesIn(own).map((name) => classes.get(name, []))) {
    const { name, isAbstract } = type;
    if (!isAbstract && serviceAnnotation(type, classes) && !search.scanned.has(name))
      yield `${name} is left out, since no package that Dubbo scans holds it; see @EnableDubbo and dubbo.scan.base-packages`;
    else if (!search.beanClasses.has(name) && referencesIn(type, [], classes).length > 0)
      yield `the references in ${name} are left out, since no bean of that class was found`;
  }
  for (const { place } of dubboXmlFiles(own).filter((file) => !search.xmlFiles.has(file.place)))
    yield `${place} is left out, since no @ImportResource that is in force loads it`;
}
