import type { Address } from '../address.js';
import { defaultRegistries, sharedParameters, standsIn } from './registries.js';
import { queryOf, Section } from './section.js';
import type { Settings } from './settings.js';

/** Where Dubbo reads more properties as it starts. */
export interface ConfigCenter {
  /** On Nacos it includes the namespace. */
  readonly address: Address;
  /** On ZooKeeper, the root of the paths. */
  readonly namespace: string;
  /** Highest first: the application's own, then the global one. */
  readonly files: readonly { readonly group: string; readonly name: string }[];
}

export interface ConfigCenterChoice {
  readonly describedAs: string;
  /** False if it is only the registry standing in, or has `check=false`. */
  readonly required: boolean;
  /** Throws an `InputError` if its options are incomplete. */
  readonly locate: () => ConfigCenter;
}

/** The config centers that Dubbo would read, highest first. With none declared, registries stand in. */
export function configCenters(settings: Settings): ConfigCenterChoice[] {
  const declared = Section.withAddress(settings, 'config-center');
  const standIns = (): Section[] =>
    defaultRegistries(settings).filter((registry) => standsIn(registry, 'use-as-config-center'));
  return (declared.length > 0 ? declared : standIns()).toReversed().map((section) => ({
    describedAs: section.describe('address'),
    required: declared.length > 0 && section.flag('check') !== false,
    locate: () => locate(section, settings, declared.length === 0),
  }));
}

function locate(section: Section, settings: Settings, isRegistry: boolean): ConfigCenter {
  const [text] = section.addresses();
  const given = { ...section.groupAndTimeout(), ...sharedParameters(section) };
  const address = section.parse(text, { ...given, ...queryOf(text) });
  const { group = 'dubbo', namespace: stated, ...parameters } = address.parameters;
  const namespace = stated ?? section.text(isRegistry ? 'group' : 'namespace') ?? 'dubbo';
  const name = section.text('config-file') ?? 'dubbo.properties';
  const application = applicationName(settings);
  const own = application ? [{ group: application, name: section.text('app-config-file') ?? name }] : [];
  return {
    // Dubbo's default namespace stands for the public one of Nacos.
    address: {
      ...address,
      parameters: { ...parameters, ...(address.scheme === 'nacos' && namespace !== 'dubbo' && { namespace }) },
    },
    namespace,
    files: [...own, { group, name }],
  };
}

function applicationName(settings: Settings): string | undefined {
  const setting = settings.find('dubbo.application.name') ?? settings.find('spring.application.name');
  const missing = new Set<string>();
  const name = setting && settings.expand(setting, missing);
  return missing.size > 0 ? undefined : name;
}
