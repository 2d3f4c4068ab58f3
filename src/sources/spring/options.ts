import type { Setting } from '../../dubbo/config/settings.js';
import type { ConfigElement, Declaration } from './declaration.js';
import type { Environment } from './environment.js';

// Which of the places that can set one of Dubbo's options wins.

const PREFIXES = { provider: 'dubbo.service', consumer: 'dubbo.reference' } as const;

export function applicationName(environment: Environment, elements: readonly ConfigElement[]): string | undefined {
  const { settings, fallbacks } = environment;
  return firstValue(environment, [
    settings.find('dubbo.application.name'),
    settings.find('spring.application.name'),
    attribute(
      elements.find(({ tag }) => tag === 'application'),
      'name',
    ),
    fallbacks.find('dubbo.application.name'),
  ]);
}

/** A property for the interface beats the annotation or element, which beats the provider's or consumer's default. */
export function optionReader(
  declaration: Declaration,
  interfaceName: string,
  environment: Environment,
  elements: readonly ConfigElement[],
): (option: string) => string | undefined {
  const { side } = declaration;
  const { settings, fallbacks } = environment;
  const defaults = defaultsOf(declaration, environment, elements);
  return (option) => {
    const own = `${PREFIXES[side]}.${interfaceName}.${option}`;
    const shared = `${defaults.prefix}.${option}`;
    return firstValue(environment, [
      settings.find(own),
      attribute(declaration, option),
      settings.find(`${PREFIXES[side]}.${option}`),
      fallbacks.find(own),
      settings.find(shared),
      attribute(defaults.element, option),
      fallbacks.find(shared),
    ]);
  };
}

/** The provider or consumer configuration that a declaration names, lies in, or gets by default. */
function defaultsOf(
  { side, attributes, enclosing }: Declaration,
  environment: Environment,
  elements: readonly ConfigElement[],
): { prefix: string; element: ConfigElement | undefined } {
  const pattern = new RegExp(`^dubbo\\.${side}s\\.([^.]+)\\.`);
  const all = [...environment.settings.all, ...environment.fallbacks.all];
  const ids = [...new Set(all.flatMap(({ name }) => pattern.exec(name)?.[1] ?? []))];
  const candidates = [
    ...elements
      .filter(({ tag }) => tag === side)
      .map((element) => ({ element, id: element.attributes['id'], isDefault: element.attributes['default'] })),
    ...ids.sort().map((id) => ({ element: undefined, id, isDefault: environment.get(`dubbo.${side}s.${id}.default`) })),
  ];
  const named = attributes[side];
  const { id, element } =
    (enclosing && { element: enclosing, id: enclosing.attributes['id'] }) ??
    (named === undefined
      ? (candidates.find(({ isDefault }) => isDefault === 'true') ??
        candidates.find(({ isDefault }) => isDefault === undefined))
      : candidates.find((candidate) => candidate.id === named)) ??
    {};
  return { element, prefix: id !== undefined && ids.includes(id) ? `dubbo.${side}s.${id}` : `dubbo.${side}` };
}

export function attribute(
  owner: Pick<ConfigElement, 'attributes' | 'origin'> | undefined,
  name: string,
): Setting | undefined {
  const text = owner?.attributes[name];
  return owner && text !== undefined ? { name, text, origin: owner.origin } : undefined;
}

/** Only the setting that wins needs its placeholders filled. Dubbo takes an empty value for none. */
export function firstValue(environment: Environment, ranked: readonly (Setting | undefined)[]): string | undefined {
  for (const setting of ranked) {
    const value = setting && environment.fill(setting);
    if (value) return value;
  }
  return undefined;
}
