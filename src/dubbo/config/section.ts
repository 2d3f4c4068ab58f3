import { InputError } from '../../support/errors.js';
import { parseDuration } from '../../support/timing.js';
import { type Address, type AddressOptions, parseAddress } from '../address.js';
import { describeSetting, relaxed, type Setting, type Settings } from './settings.js';

const PLURALS = {
  registry: 'registries',
  'config-center': 'config-centers',
  'metadata-report': 'metadata-reports',
} as const;

/** A `|` or `;` before another address. A semicolon may also separate the parameters of one. */
const NEXT_ADDRESS = /[|;]\s*(?=[a-z][\w+.-]*:\/\/|[\w.-]+:\d+(?:$|[|;,?]))/i;

/** Everything below one prefix, such as `dubbo.metadata-report` or `dubbo.registries.east`. */
export class Section {
  readonly prefix: string;
  readonly id: string;
  readonly #settings: Settings;

  constructor(settings: Settings, prefix: string, id: string) {
    this.#settings = settings;
    this.prefix = prefix;
    this.id = id;
  }

  /** The sections of a kind that give an address other than `N/A`: the unnamed one, then those with an id. */
  static withAddress(settings: Settings, kind: keyof typeof PLURALS): Section[] {
    const named = new RegExp(`^dubbo\\.${PLURALS[kind].replace('-', '[-_.]?')}[.[]+([^.\\]]+)\\]?\\.address$`, 'i');
    const ids = new Set(settings.all.flatMap(({ name }) => named.exec(name)?.[1] ?? []).reverse());
    return [
      new Section(settings, `dubbo.${kind}`, settings.find(`dubbo.${kind}.id`)?.text ?? 'default'),
      ...[...ids].map((id) => new Section(settings, `dubbo.${PLURALS[kind]}.${id}`, id)),
    ].filter((section) => section.#hasAddress());
  }

  /** Where an option is set, or would be. */
  describe(option: string): string {
    const setting = this.#find(option);
    return setting ? describeSetting(setting) : `${this.prefix}.${option}`;
  }

  /** Undefined when it is unset or empty. */
  text(option: string): string | undefined {
    const setting = this.#find(option);
    return (setting && this.#expandAll([setting])[0]) || undefined;
  }

  flag(option: string, text = this.text(option)): boolean | undefined {
    if (text === undefined) return undefined;
    if (/^(true|on|yes|1|false|off|no|0)$/i.test(text)) return /^(true|on|yes|1)$/i.test(text);
    throw new InputError(`${this.describe(option)} must be true or false`);
  }

  /** A count, or milliseconds, which may be written as Spring's `10s`. */
  number(option: string, text = this.text(option)): number | undefined {
    if (text === undefined) return undefined;
    const value = /^\d{1,10}$/.test(text) ? Number(text) : parseDuration(text);
    if (value === undefined) throw new InputError(`${this.describe(option)} must be a whole number`);
    return value;
  }

  /** The options that are set, as they are spelt, without `parameters`. */
  options(): Setting[] {
    const start = this.#start();
    return this.#settings.all
      .filter(({ name }) => start.test(name))
      .map((setting) => ({ ...setting, name: setting.name.replace(start, '') }))
      .filter(({ name }) => !/^parameters\b/i.test(name));
  }

  /** The address, completed by the options beside it, which `overrides` beat. Of several addresses, the first. */
  address(overrides: AddressOptions = {}): Address {
    return this.#complete(this.#addressTexts()[0] ?? '', overrides);
  }

  addresses(): Address[] {
    return this.#addressTexts().map((text) => this.#complete(text, {}));
  }

  #addressTexts(): string[] {
    const beside = ['address', 'protocol', 'port', 'username', 'password', 'group', 'timeout', 'cluster'];
    this.#expandAll([...beside.flatMap((option) => this.#find(option) ?? []), ...this.#parameters().values()]);
    return (this.text('address') ?? '').split(NEXT_ADDRESS);
  }

  #complete(text: string, overrides: AddressOptions): Address {
    const own = this.addressOptions();
    const { username = own.username, password = own.password, group = own.group } = overrides;
    const parameters = { ...own.parameters, ...overrides.parameters };
    const address = this.#parse(text, { username, password, group, parameters });
    const port = this.number('port');
    return { ...address, endpoints: address.endpoints.map((endpoint) => ({ ...(port && { port }), ...endpoint })) };
  }

  addressOptions(): AddressOptions {
    const settings = this.#parameters();
    const values = this.#expandAll([...settings.values()]);
    const given = Object.fromEntries([...settings.keys()].map((name, index) => [name, values[index]]));
    const timeout = this.number('timeout', given['timeout'] || this.text('timeout'));
    const entries = Object.entries({ cluster: this.flag('cluster'), ...given, timeout });
    const parameters = Object.fromEntries(entries.flatMap(([name, value]) => (value ? [[name, String(value)]] : [])));
    return { username: this.text('username'), password: this.text('password'), group: this.text('group'), parameters };
  }

  #parse(text: string, options: AddressOptions): Address {
    const protocol = this.text('protocol');
    if (!text.includes('://') && !protocol) {
      throw new InputError(
        `${this.describe('address')} has no scheme; add one such as nacos://, or set ${this.prefix}.protocol`,
      );
    }
    try {
      return parseAddress(text.includes('://') ? text : `${protocol ?? ''}://${text}`, options);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${this.describe('address')}: ${error.message}`) : error;
    }
  }

  /** From `parameters.name`, `parameters[name]`, and Dubbo's own `parameters=[{name:value},{name:value}]`. */
  #parameters(): Map<string, Setting> {
    const pattern = new RegExp(`${this.#start().source}parameters(?:\\.?\\[(.+)\\]|\\.(.+))?$`, 'i');
    const found = this.#settings.all.toReversed().flatMap((setting): [string, Setting][] => {
      const match = pattern.exec(setting.name);
      const name = match?.[1] ?? match?.[2];
      if (name !== undefined) return [[name, setting]];
      const pairs = match ? [...setting.text.matchAll(/(?<!\$)\{\s*([\w.-]+)\s*:(.*?)\}\s*(?=,\s*\{|\]\s*$)/g)] : [];
      return pairs.map(([, key = '', text = '']) => [key, { ...setting, text }]);
    });
    return new Map(found);
  }

  /** Matches the prefix, in any spelling, and the dot after it. */
  #start(): RegExp {
    const letters = Array.from(relaxed(this.prefix).slice('dubbo'.length), (letter) =>
      letter.replace(/[$()*+?\\^{|}]/, '\\$&'),
    );
    return new RegExp(`^(?:dubbo|admin)\\.${letters.join('[-._[]{0,2}')}\\]?\\.`, 'i');
  }

  #find(option: string): Setting | undefined {
    return this.#settings.find(`${this.prefix}.${option}`);
  }

  #hasAddress(): boolean {
    const setting = this.#find('address');
    const missing = new Set<string>();
    const text = setting ? this.#settings.expand(setting, missing) : '';
    return missing.size > 0 || !/^(N\/A)?$/i.test(text);
  }

  /** Names everything that is missing at once, so that one more run is enough. */
  #expandAll(settings: readonly Setting[]): string[] {
    const missing = new Set<string>();
    const values = settings.map((setting) => this.#settings.expand(setting, missing));
    if (missing.size > 0) {
      const names = [...missing].map((name) => `\${${name}}`).join(', ');
      throw new InputError(
        `${this.prefix} needs ${names}, which nothing sets; add the file that does with another --config, or use --set NAME=VALUE or the environment`,
      );
    }
    const garbled = settings.find((_, index) => values[index]?.includes('\ufffd'));
    if (garbled) throw new InputError(`${describeSetting(garbled)} is not UTF-8; save the file as UTF-8`);
    return values;
  }
}
