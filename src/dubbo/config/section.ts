import { InputError } from '../../support/errors.js';
import { parseDuration } from '../../support/timing.js';
import { type Address, parseAddress } from '../address.js';
import type { Parameters } from '../parameters.js';
import { describeSetting, relaxed, type Setting, type Settings } from './settings.js';

const PLURALS = {
  registry: 'registries',
  'config-center': 'config-centers',
  'metadata-report': 'metadata-reports',
} as const;

type Kind = keyof typeof PLURALS;

const MAX_SECTIONS = 100;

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

  /** The sections of a kind that Dubbo loads. Those with an id hide the unnamed one, unless XML declares either. */
  static all(settings: Settings, kind: Kind): Section[] {
    const pattern = new RegExp(`^dubbo\\.${PLURALS[kind].replace('-', '[-_.]?')}[.[]+([^.\\]]+)\\]?\\..`, 'i');
    const ids = new Set(settings.all.flatMap(({ name, text }) => (text && pattern.exec(name)?.[1]) || []).reverse());
    if (ids.size > MAX_SECTIONS)
      throw new InputError(`dubbo.${PLURALS[kind]} is over the limit of ${MAX_SECTIONS} ids`);
    const named = [...ids].map((id) => new Section(settings, `dubbo.${PLURALS[kind]}.${id}`, id));
    const unnamed = Section.unnamed(settings, kind);
    const isHidden = named.length > 0 && ![unnamed, ...named].some((section) => section.#find('address')?.fromXml);
    return isHidden || !unnamed.#isSet() ? named : [unnamed, ...named];
  }

  static unnamed(settings: Settings, kind: Kind): Section {
    return new Section(settings, `dubbo.${kind}`, settings.find(`dubbo.${kind}.id`)?.text ?? 'default');
  }

  /** Those that give an address other than `N/A`. */
  static withAddress(settings: Settings, kind: Kind): Section[] {
    return Section.all(settings, kind).filter((section) => section.hasAddress());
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

  /** Everything that is set, each under the name that follows the prefix. */
  settings(): (Setting & { readonly option: string })[] {
    const start = this.#start();
    return this.#settings.all
      .filter(({ name }) => start.test(name))
      .map((setting) => ({ ...setting, option: setting.name.replace(start, '') }));
  }

  hasAddress(): boolean {
    const missing = new Set<string>();
    const text = this.#addressSoFar(missing);
    return missing.size > 0 || !/^(N\/A)?$/i.test(text);
  }

  /**
   * False for most lists of addresses. Dubbo learns a registry's scheme and parameters by reading the list as one URL,
   * which fails when a second `scheme://` comes before any `?`.
   */
  readsAsOneUrl(): boolean {
    const [first = '', second = ''] = this.#addressSoFar(new Set()).split(NEXT_ADDRESS);
    return first.includes('?') || !second.includes('://');
  }

  /** The text of each address. A registry may list several. */
  addresses(): [string, ...string[]] {
    const beside = ['address', 'protocol', 'port', 'username', 'password', 'group', 'timeout', 'cluster'];
    this.#expandAll([...beside.flatMap((option) => this.#find(option) ?? []), ...this.#parameters().values()]);
    const [first = '', ...others] = (this.text('address') ?? '').split(NEXT_ADDRESS);
    return [first, ...others];
  }

  /** One of `addresses`, with `parameters` over its own, and with what it lacks from the other options. */
  parse(text: string, { group, ...parameters }: Parameters): Address {
    const protocol = this.text('protocol');
    if (/^["']/.test(text)) {
      throw new InputError(
        `${this.describe('address')} is in quotes, which are part of a property's value; remove them`,
      );
    }
    if (!text.includes('://') && !protocol) throw this.#lacksScheme(text);
    const port = this.number('port');
    try {
      const url = text.includes('://') ? text : `${protocol ?? ''}://${text}`;
      const address = parseAddress(url, { ...this.credentials(), group, parameters });
      return { ...address, endpoints: address.endpoints.map((endpoint) => ({ ...(port && { port }), ...endpoint })) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${this.describe('address')}: ${error.message}`) : error;
    }
  }

  /** The `parameters` option, with a timeout in milliseconds. */
  parameters(): Parameters {
    const settings = this.#parameters();
    const values = this.#expandAll([...settings.values()]);
    const given = Object.fromEntries([...settings.keys()].map((name, index) => [name, values[index]]));
    return asParameters({ ...given, timeout: given['timeout'] && this.number('timeout', given['timeout']) });
  }

  credentials(): Parameters {
    return asParameters({ username: this.text('username'), password: this.text('password') });
  }

  /** The options that stand for address parameters of the same names. */
  groupAndTimeout(): Parameters {
    return asParameters({ group: this.text('group'), timeout: this.number('timeout') });
  }

  #lacksScheme(text: string): InputError {
    const [, meant] = /^(zookeeper|nacos|redis):\/?[^/\d]/i.exec(text) ?? [];
    const fix = meant
      ? `write ${meant}:// before the host, since Dubbo 3.3 does not start on this form either`
      : `add one such as nacos://, or set ${this.prefix}.protocol`;
    return new InputError(`${this.describe('address')} has no scheme; ${fix}`);
  }

  /** From Dubbo's own `parameters=[{name:value},{name:value}]`, else from `parameters.name` and `parameters[name]`. */
  #parameters(): Map<string, Setting> {
    const list = this.#find('parameters');
    if (list?.text) {
      const pairs = [...list.text.matchAll(/(?<!\$)\{\s*([\w.-]+)\s*:(.*?)\}\s*(?=,\s*\{|\]\s*$)/g)];
      return new Map(pairs.map(([, name = '', text = '']) => [name, { ...list, text }]));
    }
    const found = this.settings().flatMap((setting): [string, Setting][] => {
      const [, bracketed, name = bracketed] = /^parameters(?:\.?\[(.+)\]|\.(.+))$/i.exec(setting.option) ?? [];
      return name === undefined ? [] : [[name, setting]];
    });
    return new Map(found.reverse());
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

  /** With as many placeholders filled as can be. */
  #addressSoFar(missing: Set<string>): string {
    const setting = this.#find('address');
    return setting ? this.#settings.expand(setting, missing) : '';
  }

  #isSet(): boolean {
    return this.hasAddress() || this.#find('group') !== undefined || this.settings().some(({ text }) => text !== '');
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

/** The parameters that follow the `?` of an address. */
export function queryOf(text: string): Parameters {
  const pairs = /\?(.*)/s.exec(text)?.[1]?.matchAll(/([^&;=]+)=([^&;]*)/g) ?? [];
  return Object.fromEntries(Array.from(pairs, ([, name = '', value = '']) => [name, value]));
}

/** Without those that are unset, empty or false. */
export function asParameters(values: Record<string, string | number | boolean | undefined>): Parameters {
  return Object.fromEntries(Object.entries(values).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])));
}
