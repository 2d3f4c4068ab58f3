import { InputError } from '../../support/errors.js';
import { suggest } from '../../support/suggest.js';
import type { Address } from '../address.js';
import { addressesOf } from './registries.js';
import { Section } from './section.js';
import { describeSetting, relaxed, type Settings } from './settings.js';

/** Every `dubbo.metadata-report` option. Those of the last line steer only a Java process. */
const OPTIONS = [
  ...['id', 'address', 'protocol', 'port', 'username', 'password', 'group', 'timeout', 'cluster', 'registry'],
  ...['retry-times', 'retry-period', 'cycle-report', 'sync-report'],
  ...['file', 'check', 'default', 'report-metadata', 'report-definition', 'cas-retry-times', 'cas-retry-wait-time'],
];

/** The parameters that decide where on a server the records and instances are. */
const PLACING = ['group', 'namespace', 'database', 'rootPath', 'nacos.group'];

/** What a configuration says to no effect, or to another effect than its author may expect. */
export function notesOn(settings: Settings, report: Section, center?: Address): string[] {
  const registries = Section.withAddress(settings, 'registry');
  return [
    ...misspeltOptions(report),
    ...hiddenSections(settings),
    ...[report, ...registries].flatMap(readByOthersOnly),
    ...(center ? overruled(report, center) : []),
    ...registries.flatMap(overruledInRegistry),
  ];
}

function misspeltOptions(report: Section): string[] {
  const known = OPTIONS.map(relaxed);
  return report.settings().flatMap(({ option, origin }) => {
    if (/^($|parameters\b|params\.|namespace$)/i.test(option) || known.includes(relaxed(option))) return [];
    const meant = suggest(option, OPTIONS);
    return `"${option}" in ${origin} is no metadata-report option${meant ? ` (did you mean "${meant}"?)` : ''}`;
  });
}

function hiddenSections(settings: Settings): string[] {
  return (['metadata-report', 'registry'] as const).flatMap((kind) => {
    const unnamed = Section.unnamed(settings, kind);
    const [first] = Section.all(settings, kind);
    if (!first || first.prefix === unnamed.prefix || !unnamed.hasAddress()) return [];
    return `${unnamed.describe('address')} is ignored, as Dubbo 3 ignores it beside ${first.prefix}`;
  });
}

/** Spellings that Java Dubbo 3.3 passes over, though dubbo-go or Dubbo 2.7 reads them. */
function readByOthersOnly(section: Section): string[] {
  const all = section.settings();
  return all.flatMap((setting) => {
    const [, bracketed] = /^parameters\.?\[(.+)\]$/i.exec(setting.option) ?? [];
    const [, goName] = /^(?:params\.(?=.)|(?=namespace$))(.+)$/.exec(setting.option) ?? [];
    const name = bracketed ?? goName ?? '';
    if (!PLACING.includes(name)) return [];
    const fix = `for Java Dubbo 3.3, which ignores it, write ${section.prefix}.parameters.${name}`;
    if (bracketed) return `${describeSetting(setting)} is read as Dubbo 2.7 reads it; ${fix}`;
    const isRead = all.some(({ option, text }) => option === `parameters.${name}` && text === setting.text);
    return `${describeSetting(setting)} is ${isRead ? 'read as dubbo-go reads it' : 'ignored'}; ${fix}`;
  });
}

function overruled(section: Section, { parameters }: Address): string[] {
  const given = Object.entries(section.parameters()).map(([name, value]) => ({
    option: `parameters.${name}`,
    name,
    value,
  }));
  return [{ option: 'group', name: 'group', value: section.text('group') }, ...given]
    .filter(({ name, value }) => PLACING.includes(name) && value !== undefined && value !== parameters[name])
    .map(
      ({ option, name }) =>
        `${name} is given twice, and Dubbo takes "${parameters[name] ?? ''}" over ${section.describe(option)}; remove one`,
    );
}

/** One that cannot be resolved has a note of its own. */
function overruledInRegistry(registry: Section): string[] {
  try {
    return addressesOf(registry)
      .slice(0, 1)
      .flatMap((address) => overruled(registry, address));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
