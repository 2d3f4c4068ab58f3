import { XmlElement } from '@rgrove/parse-xml';
import { localName, xmlElements } from '../../dubbo/config/files.js';
import type { Archive } from '../archives/archive.js';
import { type Guard, profileGuard } from './conditions.js';
import type { ConfigElement } from './declaration.js';
import { type Resource, resourceOf } from './resources.js';

/** The end of both Apache's namespace and Alibaba's. */
const DUBBO_NAMESPACE = '/schema/dubbo';

export interface BeanElement extends ConfigElement {
  /** By its namespace, whatever the prefix. */
  readonly isDubbos: boolean;
  /** The profiles of the `<beans>` around it. */
  readonly guards: readonly Guard[];
  readonly enclosing?: ConfigElement | undefined;
}

/** Every element of a Spring XML file. */
export function readBeanElements(resource: Resource): BeanElement[] {
  const elements = resource.parse(xmlElements);
  const plain = (element: XmlElement): ConfigElement => ({
    tag: localName(element),
    attributes: element.attributes,
    origin: `<${element.name}> in ${resource.place}`,
  });
  return elements.map((element) => {
    const outward = [element];
    for (let at = element.parent; at instanceof XmlElement; at = at.parent) outward.push(at);
    const binding = ['xmlns', ...element.name.split(':').slice(0, -1)].join(':');
    const namespace = outward.map(({ attributes }) => attributes[binding]).find(Boolean) ?? '';
    const around = outward.slice(1).map(plain);
    const own = plain(element);
    // As for Dubbo, a provider or consumer that holds its own services is not the default for others.
    const holdsServices = element.children.some(
      (child) => child instanceof XmlElement && /^(service|reference)$/.test(localName(child)),
    );
    return {
      ...own,
      attributes: { ...(holdsServices && { default: 'false' }), ...own.attributes },
      isDubbos: namespace.endsWith(DUBBO_NAMESPACE),
      guards: around.flatMap(({ tag, attributes: { profile }, origin }) =>
        tag === 'beans' && profile ? [profileGuard(origin, profile)] : [],
      ),
      enclosing: around.find(({ tag }) => tag === 'provider' || tag === 'consumer'),
    };
  });
}

export function dubboXmlFiles(archive: Archive): Resource[] {
  const files = [...archive.names].filter((name) => name.endsWith('.xml')).map((name) => resourceOf(archive, name));
  return files.filter((file) => file.parse((text) => text.includes(DUBBO_NAMESPACE)));
}
