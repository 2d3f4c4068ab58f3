import { posix } from 'node:path';
import { parseProperties, parseYamlConfig } from '../../dubbo/config/files.js';
import { activeProfiles, isActive, matchesProfiles } from '../../dubbo/config/profiles.js';
import { describeSetting, type Layer, type Setting, Settings } from '../../dubbo/config/settings.js';
import { InputError } from '../../support/errors.js';
import type { ClassPath } from '../java/class-path.js';
import type { Warn } from '../service.js';
import { findResources, type Resource } from './resources.js';
import { springScalar } from './yaml-scalar.js';

const BOOTSTRAP_LISTENER = 'org.springframework.cloud.bootstrap.BootstrapApplicationListener';

/** The properties and profiles that an application starts with, if only its jar and the overrides set any. */
export class Environment {
  /** `dubbo.properties`, which ranks below annotations and XML, where Spring's properties rank above them. */
  readonly fallbacks: Settings;
  readonly #classes: ClassPath;
  readonly #warn: Warn;
  readonly #profiles: readonly string[];
  readonly #imported = new Set<string>();
  #layers: readonly Layer[];
  #settings: Settings;

  constructor(classes: ClassPath, overrides: Readonly<Record<string, string>>, warn: Warn) {
    this.#classes = classes;
    this.#warn = warn;
    const given = { origin: 'the given properties', properties: new Map(Object.entries(overrides)) };
    this.#settings = new Settings([given]);
    const stems = ['application', ...(classes.archiveOf(BOOTSTRAP_LISTENER) ? ['bootstrap'] : [])];

    const common = stems.map((stem) => this.#filesNamed(stem));
    this.#settings = new Settings([given, ...common.flat().filter((layer) => isActive(layer, []))]);
    // A profile that a missing placeholder would name must not be taken for none.
    for (const name of ['spring.profiles.active', 'spring.profiles.include']) this.get(name);
    this.#profiles = activeProfiles([given, ...common.flat()]);

    const files = stems.flatMap((stem, index) => [
      ...this.#profiles.toReversed().flatMap((profile) => this.#filesNamed(`${stem}-${profile}`)),
      ...(common[index] ?? []),
    ]);
    this.#layers = [given, ...this.#withImports(files)];
    this.#settings = new Settings(this.#layers);
    this.fallbacks = new Settings(this.#find('classpath:dubbo.properties').flatMap(layersOf));
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** Adds a file of `@PropertySource` or `<context:property-placeholder>`, which ranks below all others. */
  addSource(resource: Resource): void {
    this.#layers = [...this.#layers, ...layersOf(resource)];
    this.#settings = new Settings(this.#layers);
  }

  accepts(profileExpression: string): boolean {
    return matchesProfiles(profileExpression, this.#profiles);
  }

  get(name: string): string | undefined {
    const setting = this.#settings.find(name);
    return setting && this.fill(setting);
  }

  /** False for a property with a placeholder that nothing fills. */
  isKnown(name: string): boolean {
    const [setting, missing] = [this.#settings.find(name), new Set<string>()];
    if (setting) this.#settings.expand(setting, missing);
    return missing.size === 0;
  }

  /** The value with its placeholders filled in. One that nothing fills is an `InputError`. */
  fill(setting: Setting): string {
    const missing = new Set<string>();
    const value = this.#settings.expand(setting, missing);
    const [name] = missing;
    if (name === undefined) return value;
    throw new InputError(
      `nothing sets \${${name}} (reached by ${describeSetting(setting)}); set that property, or a profile that does`,
    );
  }

  /** The files at a location that `origin` names. Those outside the class path cannot be read, and give a warning. */
  resourcesAt(location: string, origin: string, folder?: string): Resource[] {
    const found = findResources(this.#classes.archives, location, folder);
    // What follows the scheme may be an address with a password.
    if (!found)
      this.#warn(
        `${origin} loads a ${location.split(':', 1).join()}: location, which is outside the jar and was not read`,
      );
    return found ?? [];
  }

  /** Highest first. */
  #filesNamed(stem: string): Layer[] {
    const names = ['config/', ''].flatMap((folder) =>
      ['properties', 'yml', 'yaml'].map((type) => `${folder}${stem}.${type}`),
    );
    return names.flatMap((name) => this.#find(`classpath:${name}`)).flatMap(layersOf);
  }

  /** The active layers, each below what its `spring.config.import` brings. */
  #withImports(layers: readonly Layer[]): Layer[] {
    return layers
      .filter((layer) => isActive(layer, this.#profiles))
      .flatMap((layer) => {
        const lists = new Settings([layer]).all.filter(({ name }) => /^spring\.config\.import(\[\d+])?$/.test(name));
        const resources = lists
          .flatMap((setting) =>
            setting.text
              .split(',')
              .reverse()
              .map((text) => ({ ...setting, text: text.trim() })),
          )
          // A location outside the jar is not read, so its placeholders need no value.
          .map((setting) =>
            /^(optional:)?(?!classpath|optional)\w+:/.test(setting.text) ? setting.text : this.fill(setting),
          )
          .flatMap((location) => this.resourcesAt(location.replace(/^optional:/, ''), layer.origin))
          .flatMap((resource) => [...this.#profileVariants(resource), resource])
          .filter(({ place }) => !this.#imported.has(place) && this.#imported.add(place));
        return [...this.#withImports(resources.flatMap(layersOf)), layer];
      });
  }

  #profileVariants({ name }: Resource): Resource[] {
    const type = posix.extname(name);
    const stem = name.slice(0, name.length - type.length);
    return this.#profiles.toReversed().flatMap((profile) => this.#find(`classpath:${stem}-${profile}${type}`));
  }

  #find(location: string): Resource[] {
    return findResources(this.#classes.archives, location) ?? [];
  }
}

/** Highest first: a later document beats an earlier one. */
function layersOf(resource: Resource): Layer[] {
  const documents = resource.parse((text) =>
    /\.ya?ml$/.test(resource.name) ? parseYamlConfig(text, springScalar) : parseProperties(text),
  );
  return documents.reverse().map((properties) => ({ origin: resource.place, properties }));
}
