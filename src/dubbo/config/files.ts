import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { getProperties } from 'properties-file';
import { parseAllDocuments, visit } from 'yaml';
import { InputError } from '../../support/errors.js';
import { isObject } from '../../support/json.js';

/** A configuration as flat properties, whatever its format. */
export type Properties = ReadonlyMap<string, string>;

const MAX_PROPERTIES = 100_000;
const MAX_NESTING = 100;

// No error here quotes the file, since any line may hold a password.

/** The documents of a `.properties` file, which Spring separates with `#---`. */
export function parseProperties(text: string): Properties[] {
  try {
    return text.split(/^[#!]---$/m).map((document) => new Map(Object.entries(getProperties(document))));
  } catch {
    throw new InputError('it has a malformed \\u escape; write a backslash as \\\\');
  }
}

/** The documents of a Spring YAML file. Every value stays the text that was written, unless `plain` reads those without quotes. */
export function parseYamlConfig(text: string, plain?: (text: string) => string): Properties[] {
  const options = {
    schema: 'failsafe',
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'error',
  } as const;
  return parseAllDocuments(text, options).map((document) => {
    // Maven fills in `@name@` when it builds, so it is common in sources although it is not YAML.
    const error = document.errors.find(({ pos }) => !/^@[\w.-]+@/.test(text.slice(pos[0], pos[0] + 200)));
    if (error) {
      const line = text.slice(0, error.pos[0]).split('\n').length;
      throw new InputError(`line ${line} is not valid YAML (${error.code.toLowerCase().replaceAll('_', ' ')})`);
    }
    const properties = new Map<string, string>();
    try {
      visit(document, {
        Scalar(key, node) {
          if (plain && key !== 'key' && node.type === 'PLAIN' && !node.tag) node.value = plain(String(node.value));
        },
      });
      flatten(document.toJS(), [], properties);
    } catch {
      throw new InputError(
        'it has an alias with no anchor, or nests or expands too far; quote a value that starts with *',
      );
    }
    return properties;
  });
}

function flatten(value: unknown, path: readonly string[], properties: Map<string, string>): void {
  if (path.length > MAX_NESTING || properties.size > MAX_PROPERTIES) throw new RangeError('too large');
  if (isObject(value) || (Array.isArray(value) && value.some(isObject))) {
    for (const [name, member] of Object.entries(value)) flatten(member, [...path, name], properties);
  } else {
    const text = [value]
      .flat()
      .filter((item) => typeof item === 'string')
      .join(',');
    properties.set(path.join('.'), /^(~|null)$/.test(text) ? '' : text);
  }
}

const PLURALS = new Map([
  ['application', 'applications'],
  ['registry', 'registries'],
  ['config-center', 'config-centers'],
  ['metadata-report', 'metadata-reports'],
]);

/** Dubbo's elements in a Spring XML file, as the properties that say the same. */
export function parseXmlConfig(text: string): Properties {
  const elements = xmlElements(text);
  const properties = new Map<string, string>();
  for (const [tag, plural] of PLURALS) {
    const found = elements.filter((element) => localName(element) === tag);
    found.forEach(({ attributes, children }, index) => {
      const prefix = found.length === 1 ? `dubbo.${tag}` : `dubbo.${plural}.${attributes['id'] ?? index + 1}`;
      for (const [name, value] of Object.entries(attributes)) properties.set(`${prefix}.${name}`, value);
      for (const child of children.filter((node) => node instanceof XmlElement)) {
        const { key, value = '' } = child.attributes;
        if (localName(child) === 'parameter' && key) properties.set(`${prefix}.parameters.${key}`, value);
      }
    });
  }
  return properties;
}

/** Every element, each before those inside it. */
export function xmlElements(text: string): XmlElement[] {
  const below = (nodes: readonly unknown[]): XmlElement[] =>
    nodes.flatMap((node) => (node instanceof XmlElement ? [node, ...below(node.children)] : []));
  try {
    return below(parseXml(text.trimStart()).children);
  } catch (error) {
    if (!(error instanceof XmlError)) throw new InputError('its elements nest too deeply');
    const line = error.line + (/^\s*/.exec(text)?.[0].split('\n').length ?? 1) - 1;
    throw new InputError(`line ${line} is not well-formed XML; check its tags, and write & as &amp;`);
  }
}

export function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}
