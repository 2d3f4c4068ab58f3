import type { Setting } from '../../dubbo/config/settings.js';
import { InputError } from '../../support/errors.js';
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
  const candidates = defaultsOf(declaration, environment, elements);
  return (option) => {
    const own = `${PREFIXES[side]}.${interfaceName}.${option}`;
    const [value, ...others] = candidates.map(({ prefix, element }) =>
      firstValue(environment, [
        settings.find(own),
        attribute(declaration, option),
        settings.find(`${PREFIXES[side]}.${option}`),
        fallbacks.find(own),
        settings.find(`${prefix}.${option}`),
        attribute(element, option),
        fallbacks.find(`${prefix}.${option}`),
      ]),
    );
    if (others.every((other) => other === value)) return value;
    throw new InputError(
      `the ${option} of ${declaration.origin} depends on which of several ${side} configurations Dubbo takes as the default; name one with ${side}=, or set ${own}`,
    );
  };
}

/** The provider or consumer configuration that a declaration lies in or names, else all that Dubbo may pick from. */
function defaultsOf(
  { side, attributes, enclosing }: Declaration,
  { settings, fallbacks }: Environment,
  elements: readonly ConfigElement[],
): { prefix: string; element?: ConfigElement }[] {
  const pattern = new RegExp(`^dubbo\\.${side}s\\.([^.]+)\\.`);
  const ids = new Set([...settings.all, ...fallbacks.all].flatMap(({ name }) => pattern.exec(name)?.[1] ?? []));
  const prefixOf = (id = ''): string => (ids.has(id) ? `dubbo.${side}s.${id}` : `dubbo.${side}`);
  if (enclosing) return [{ prefix: prefixOf(enclosing.attributes['id']), element: enclosing }];

  const inXml = elements
    .filter(({ tag }) => tag === side)
    .map((element) => ({ element, id: element.attributes['id'], isDefault: element.attributes['default'] }));
  // Dubbo reads `default` only from XML, not from a property.
  const inProperties = [...ids]
    .filter((id) => !inXml.some((each) => each.id === id))
    .map((id) => ({ id, isDefault: undefined }));
  const all = [...inXml, ...inProperties];
  const chosen = [
    all.filter(({ id }) => id !== undefined && id === attributes[side]),
    all.filter(({ isDefault }) => isDefault === 'true'),
    all.filter(({ isDefault }) => isDefault === undefined),
  ].find((list) => list.length > 0);
  return chosen?.map((each) => ({ ...each, prefix: prefixOf(each.id) })) ?? [{ prefix: prefixOf() }];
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
