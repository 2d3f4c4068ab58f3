import { delimiter } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SourceOptions } from '../../sources/read-sources.js';
import { collect } from './common.js';

export interface SourceFlags extends Omit<SourceOptions, 'interfaces' | 'properties'> {
  readonly interface?: readonly string[];
  readonly set?: SourceOptions['properties'];
  readonly profile?: readonly string[];
}

export function addSourceOptions(command: Command): Command {
  const options = [
    new Option('--application <name>', 'the name of the Dubbo application; not needed for a Spring Boot jar'),
    new Option('--interface <name>', 'only this interface; * stands for any characters; may be repeated').argParser(
      collect,
    ),
    new Option(
      '--classpath <paths>',
      'jars and folders that the sources depend on, written as for java -cp; may be repeated',
    ).argParser(collectPaths),
    new Option('--service-version <version>', 'for an API jar or a .proto: the version of its services'),
    new Option('--service-group <group>', 'for an API jar or a .proto: the group of its services'),
    new Option('--profile <name>', 'an active Spring profile; may be repeated').argParser(collect),
    new Option('--set <name=value>', 'set a property, as java -D does; may be repeated').argParser(collectProperty),
  ];
  for (const option of options) command.addOption(option.helpGroup('Reading the sources:'));
  return command;
}

export function sourceOptionsFrom(flags: SourceFlags): SourceOptions {
  const { application, classpath, side, serviceVersion, serviceGroup, profile, set } = flags;
  const properties = { ...set, ...(profile && { 'spring.profiles.active': profile.join(',') }) };
  return { application, classpath, side, serviceVersion, serviceGroup, interfaces: flags.interface, properties };
}

export function collectPaths(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(delimiter).filter(Boolean)];
}

function collectProperty(text: string, earlier: SourceOptions['properties']): SourceOptions['properties'] {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Use NAME=VALUE.');
  return { ...earlier, [name]: value };
}
