import { posix } from 'node:path';
import { parseProperties } from '../../dubbo/config/files.js';
import { InputError } from '../../support/errors.js';
import { matchesGlob } from '../../support/glob.js';
import { groupBy } from '../../support/group-by.js';
import { type ClassPath, classNamesIn } from '../java/class-path.js';
import { type Annotation, type JavaClass, packageOf } from '../java/model.js';
import type { Warn } from '../service.js';
import { declaredByBean, referencesIn, serviceAnnotation, serviceOf } from './annotated.js';
import { annotationsIn, findAnnotations, textsOf } from './annotations.js';
import { type Guard, openConditions } from './conditions.js';
import type { ConfigElement, Declaration } from './declaration.js';
import type { Environment } from './environment.js';
import { findResources, type Resource } from './resources.js';
import { type BeanElement, readBeanElements } from './xml.js';

const inContext = (name: string): string => `org.springframework.context.annotation.${name}`;
const BOOT_APPLICATION = 'org.springframework.boot.autoconfigure.SpringBootApplication';
const AUTO_CONFIGURATION = 'org.springframework.boot.autoconfigure.EnableAutoConfiguration';
const COMPONENT = [
  ...['Component', 'Service', 'Controller', 'Repository'].map((name) => `org.springframework.stereotype.${name}`),
  'org.springframework.web.bind.annotation.RestController',
  ...[inContext('Configuration'), BOOT_APPLICATION, 'javax.inject.Named', 'jakarta.inject.Named'],
];
const DUBBO_SCAN = ['org.apache', 'com.alibaba'].flatMap((vendor) =>
  ['EnableDubbo', 'DubboComponentScan'].map((name) => `${vendor}.dubbo.config.spring.context.annotation.${name}`),
);
const CONFIG_IN_CODE = /\.dubbo\.config\.(spring\.)?(Service|Reference|Provider|Consumer|Application)(Config|Bean)$/;
/** These have hundreds of configuration classes, and none of an application's. Dubbo's samples share its package. */
const FRAMEWORKS =
  /^(org\.springframework\.(?!samples)|org\.apache\.dubbo\.(config|spring\.boot)\.|javax?\.|jakarta\.)/;

/** A quick test of a class file: false rules `startsAnApplication` out. */
export function mayStartAnApplication(bytes: Buffer): boolean {
  return bytes.includes('/SpringBootApplication;') || bytes.includes('/dubbo/config/spring/context/annotation/');
}

export function startsAnApplication({ kind, annotations }: JavaClass): boolean {
  return kind === 'class' && annotations.some(({ type }) => type === BOOT_APPLICATION || DUBBO_SCAN.includes(type));
}

/** Finds an application's beans as Spring does, by scans, imports, `@Bean` methods and XML, and notes Dubbo's. */
export class BeanSearch {
  readonly declarations: Declaration[] = [];
  readonly configElements: ConfigElement[] = [];
  /** The places of the XML files that are loaded. */
  readonly xmlFiles = new Set<string>();
  /** The classes of beans and their superclasses, also where a condition rules the bean out. */
  readonly beanClasses = new Set<string>();
  /** The classes in the packages that Dubbo scans. */
  readonly scanned = new Set<string>();
  readonly #classes: ClassPath;
  readonly #environment: Environment;
  readonly #warn: Warn;
  readonly #classNames: readonly string[];
  readonly #nestedNames: ReadonlyMap<string, readonly string[]>;
  readonly #created = new Set<string>();
  /** A queue, so that a bean is first met by its shortest way, which has the fewest conditions. */
  readonly #pending: (() => void)[] = [];

  constructor(classes: ClassPath, environment: Environment, warn: Warn) {
    this.#classes = classes;
    this.#environment = environment;
    this.#warn = warn;
    this.#classNames = [...new Set(classes.archives.flatMap(classNamesIn))];
    this.#nestedNames = groupBy(this.#classNames, (name) => name.slice(0, Math.max(name.lastIndexOf('$'), 0)));
  }

  run(roots: readonly JavaClass[]): void {
    for (const root of roots) this.#addBean(root.name, []);
    const packages = this.#environment.settings.all.filter(({ name }) =>
      /^dubbo\.scan\.base-?packages(\[\d+])?$/i.test(name),
    );
    for (const setting of packages.filter(({ origin }) => origin === packages[0]?.origin))
      this.#scanForServices(this.#environment.fill(setting).split(',').filter(Boolean), []);
    for (const step of this.#pending) step();
  }

  #addBean(name: string, outer: readonly Guard[]): void {
    if (FRAMEWORKS.test(name)) return;
    this.#pending.push(() => {
      const type = this.#classes.find(name);
      if (!type) this.#warn(`the bean ${name} was not searched for references, since its class is missing`);
      if (!type || this.#created.has(name)) return;
      const owners = this.#classes.knownSuperclasses(type).filter((each) => !FRAMEWORKS.test(each.name));
      for (const owner of owners) this.beanClasses.add(owner.name);
      const guards = [...outer, { origin: name, annotations: type.annotations }];
      if (!this.#isCreated(guards)) return;
      this.#created.add(name);
      for (const owner of owners) {
        this.declarations.push(...referencesIn(owner, guards, this.#classes));
        this.#followAnnotations(owner, guards);
        this.#followMembers(owner, guards);
      }
    });
  }

  #followAnnotations(type: JavaClass, guards: readonly Guard[]): void {
    const find = (...types: string[]): Annotation[] => findAnnotations(type.annotations, types, this.#classes);
    const repeated = (name: string): Annotation[] =>
      find(inContext(`${name}s`)).flatMap((all) => annotationsIn(all, 'value'));
    const sources = [...find(inContext('PropertySource')), ...repeated('PropertySource')];
    this.#addSources(
      sources.flatMap((each) => textsOf(each, 'value')),
      type.name,
    );

    const scans = [...find(inContext('ComponentScan'), BOOT_APPLICATION), ...repeated('ComponentScan')];
    // A scan of its own replaces the one that @SpringBootApplication brings.
    for (const scan of scans.filter((each) => scans.length === 1 || each.type !== BOOT_APPLICATION)) {
      if (annotationsIn(scan, 'includeFilters', 'excludeFilters').length > 0)
        this.#warn(`the filters of @ComponentScan on ${type.name} were not applied`);
      this.#scanForComponents(this.#packagesOf(scan, type), guards);
    }
    for (const scan of find(...DUBBO_SCAN)) this.#scanForServices(this.#packagesOf(scan, type), guards);

    const boot = find(BOOT_APPLICATION, AUTO_CONFIGURATION);
    const excluded = boot.flatMap((each) => textsOf(each, 'exclude', 'excludeName'));
    const automatic = boot.length > 0 ? this.#autoConfigurations().filter((name) => !excluded.includes(name)) : [];
    for (const name of [...find(inContext('Import')).flatMap((each) => textsOf(each, 'value')), ...automatic])
      this.#addBean(name, guards);
    for (const location of find(inContext('ImportResource')).flatMap((each) => textsOf(each, 'value', 'locations')))
      this.#importXml(location, type.name, guards);
  }

  #followMembers(type: JavaClass, outer: readonly Guard[]): void {
    for (const method of type.methods.filter(({ isSynthetic }) => !isSynthetic)) {
      const origin = `${type.name}.${method.name}()`;
      const guards = [...outer, { origin, annotations: method.annotations }];
      const isBean = findAnnotations(method.annotations, [inContext('Bean')], this.#classes).length > 0;
      const result = method.result.erased;
      if (!isBean || result.kind !== 'class' || !this.#isCreated(guards)) continue;
      const declaration = declaredByBean(method, guards, this.#classes);
      if (declaration) this.declarations.push(declaration);
      else if (CONFIG_IN_CODE.test(result.name)) this.#warn(`${origin} configures Dubbo in code, which was not read`);
      if (this.#classes.find(result.name)) this.#addBean(result.name, guards);
    }
    const members = this.#nestedNames.get(type.name)?.map((name) => this.#classes.get(name, [])) ?? [];
    for (const member of members.filter((each) => this.#isComponent(each))) this.#addBean(member.name, outer);
  }

  #scanForComponents(packages: readonly string[], guards: readonly Guard[]): void {
    for (const type of this.#classesIn(packages).filter((each) => this.#isComponent(each)))
      this.#addBean(type.name, guards);
  }

  #scanForServices(packages: readonly string[], outer: readonly Guard[]): void {
    for (const type of this.#classesIn(packages)) {
      this.scanned.add(type.name);
      const annotation = serviceAnnotation(type, this.#classes);
      const guards = [...outer, { origin: type.name, annotations: type.annotations }];
      if (!annotation) continue;
      if (this.#isCreated(guards)) this.declarations.push(serviceOf(annotation, type, guards, this.#classes));
      this.#addBean(type.name, outer);
    }
  }

  #importXml(location: string, origin: string, outer: readonly Guard[], folder?: string): void {
    const resources = this.#resourcesAt(location, origin, folder);
    if (resources.length === 0 && /^(classpath:)?[^*:]+$/.test(location))
      throw new InputError(`the file ${location} is missing (reached by ${origin}); add its jar to the class path`);
    for (const resource of resources.filter(({ place }) => !this.xmlFiles.has(place))) {
      this.xmlFiles.add(resource.place);
      for (const element of readBeanElements(resource)) {
        const guards = [...outer, ...element.guards];
        if (!this.#isCreated(guards)) continue;
        if (element.isDubbos) this.#followDubboElement({ ...element, guards });
        else this.#followSpringElement({ ...element, guards }, resource);
      }
    }
  }

  #followDubboElement(element: BeanElement): void {
    const { tag, guards } = element;
    if (tag === 'service') this.declarations.push({ ...element, side: 'provider' });
    else if (tag === 'reference') this.declarations.push({ ...element, side: 'consumer' });
    else if (tag === 'annotation') this.#scanForServices(this.#listed(element, 'package'), guards);
    else this.configElements.push(element);
  }

  #followSpringElement(element: BeanElement, { name }: Resource): void {
    const { tag, attributes, origin, guards } = element;
    if (tag === 'import') this.#importXml(attributes['resource'] ?? '', origin, guards, posix.dirname(name));
    else if (tag === 'component-scan') this.#scanForComponents(this.#listed(element, 'base-package'), guards);
    else if (tag === 'bean' && attributes['class']) this.#addBean(attributes['class'], guards);
    else if (tag === 'property-placeholder') this.#addSources(this.#listed(element, 'location'), origin);
  }

  #listed({ attributes, origin }: BeanElement, name: string): string[] {
    const text = this.#environment.fill({ name, text: attributes[name] ?? '', origin });
    return text.split(/[,;\s]+/).filter(Boolean);
  }

  #addSources(locations: readonly string[], origin: string): void {
    for (const resource of locations.flatMap((location) => this.#resourcesAt(location, origin)))
      this.#environment.addSource(resource);
  }

  #autoConfigurations(): string[] {
    const find = (name: string): Resource[] =>
      findResources(this.#classes.archives, `classpath*:META-INF/${name}`) ?? [];
    const lists = [
      ...find('spring.factories').map((file) => file.parse(parseProperties)[0]?.get(AUTO_CONFIGURATION) ?? ''),
      ...find('spring/org.springframework.boot.autoconfigure.AutoConfiguration.imports').map((file) =>
        file.parse((text) => text.replace(/#.*/g, '')),
      ),
    ];
    return lists.flatMap((list) => list.split(/[,\s]+/)).filter(Boolean);
  }

  /** What a scan's annotation lists, else the package of the class that has it. */
  #packagesOf(scan: Annotation, { name }: JavaClass): string[] {
    const named = textsOf(scan, 'value', 'basePackages', 'scanBasePackages').flatMap((text) =>
      this.#environment.fill({ name: `@${scan.type}`, text, origin: name }).split(/[,;\s]+/),
    );
    const packages = [...named, ...textsOf(scan, 'basePackageClasses', 'scanBasePackageClasses').map(packageOf)];
    return packages.length > 0 ? packages : [packageOf(name)];
  }

  /** Those that can be beans. */
  #classesIn(packages: readonly string[]): JavaClass[] {
    const patterns = packages.map((name) => `${name.trim().replaceAll('.**', '*')}.*`.replace(/^\./, ''));
    return this.#classNames
      .filter((name) => !FRAMEWORKS.test(name) && patterns.some((pattern) => matchesGlob(pattern, name)))
      .map((name) => this.#classes.get(name, []))
      .filter(({ kind, isAbstract }) => kind === 'class' && !isAbstract);
  }

  #resourcesAt(location: string, origin: string, folder?: string): Resource[] {
    return this.#environment.resourcesAt(
      this.#environment.fill({ name: 'a location', text: location, origin }),
      origin,
      folder,
    );
  }

  #isComponent({ annotations }: JavaClass): boolean {
    return findAnnotations(annotations, COMPONENT, this.#classes).length > 0;
  }

  #isCreated(guards: readonly Guard[]): boolean {
    return openConditions(guards, this.#environment, this.#classes) !== false;
  }
}
