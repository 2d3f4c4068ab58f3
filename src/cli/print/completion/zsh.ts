import { shellWord } from '../../../support/text.js';
import type { Offer, OptionOutline, ProgramOutline } from './outline.js';

/** It works both as a file on the `fpath` and when it is sourced. */
export function zshScript({ options, commands }: ProgramOutline): string {
  const cases = commands.map(
    ({ name, options, argument }) => `${name}) _arguments ${specs(options)} ${shellWord(`*: :${action(argument)}`)} ;;`,
  );
  return `#compdef dubbo-metadata
_dubbo-metadata() {
  local context state state_descr line result=1
  local -A opt_args
  local -a subcommands=(
    ${commands.map(({ name, summary }) => shellWord(`${name}:${summary}`)).join('\n    ')}
  )
  _arguments ${specs(options)} '1: :{_describe command subcommands}' '*:: :->arguments' && result=0
  [[ $state == arguments ]] || return result

  case $words[1] in
    ${cases.join('\n    ')}
  esac
}
if [[ $funcstack[1] == _dubbo-metadata ]]; then
  _dubbo-metadata "$@"
else
  compdef _dubbo-metadata dubbo-metadata
fi`;
}

/** The `*` offers an option again after it is used, since many may be repeated. */
function specs(options: readonly OptionOutline[]): string {
  const all = options.flatMap(({ flags, summary, value }) => {
    const description = `[${summary.replace(/[\\[\]]/g, '\\$&')}]`;
    const joiner = (flag: string): string => (flag.startsWith('--') ? '=' : '+');
    return flags.map((flag) => `*${flag}${value ? `${joiner(flag)}${description}: :${action(value)}` : description}`);
  });
  return all.map(shellWord).join(' \\\n      ');
}

function action(offer: Offer): string {
  if (offer === 'files') return '_files';
  return offer === 'folders' ? '_files -/' : `(${offer.join(' ')})`;
}
