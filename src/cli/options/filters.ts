import { type Command, InvalidArgumentError, Option } from 'commander';
import type { KindFilter } from '../../tasks/records/filters.js';
import { collect } from './common.js';

const SPELLINGS: readonly (readonly [RegExp, KindFilter])[] = [
  [/^((service)?definitions?|dsd)$/i, 'definition'],
  [/^(app(metadata)?s?|dam)$/i, 'app'],
  [/^((servicename)?mappings?|dsnm)$/i, 'mapping'],
  [/^providers?$/i, 'provider'],
  [/^consumers?$/i, 'consumer'],
];

const KINDS = ['ServiceDefinition', 'AppMetadata', 'ServiceNameMapping', 'provider', 'consumer'];

export function addFilterOptions(command: Command): Command {
  const options = [
    new Option('--application <name>', 'only this application; * stands for any characters').argParser(collect),
    new Option('--interface <name>', 'only this interface; * stands for any characters').argParser(collect),
    new Option('--kind <kind>', 'only this kind of record').choices(KINDS).argParser(collectKind),
  ];
  for (const option of options) command.addOption(option.helpGroup('Filters, which may be repeated:'));
  return command;
}

function collectKind(text: string, earlier: readonly KindFilter[] = []): KindFilter[] {
  const [, kind] = SPELLINGS.find(([spelling]) => spelling.test(text)) ?? [];
  if (!kind) throw new InvalidArgumentError(`Use one of ${KINDS.join(', ')}.`);
  return [...earlier, kind];
}
