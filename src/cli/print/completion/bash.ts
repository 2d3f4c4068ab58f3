import type { CommandOutline, Offer, ProgramOutline } from './outline.js';

/** It needs no bash-completion package. The bash 3.2 of macOS has no `compopt`, and offers files where nothing else fits. */
export function bashScript({ options, commands }: ProgramOutline): string {
  const names = commands.map(({ name }) => name);
  const cases = [{ name: '', options, argument: names }, ...commands].flatMap(casesOf);
  return `# bash completion for dubbo-metadata
_dubbo_metadata() {
  local word=$2 previous=\${COMP_WORDS[COMP_CWORD-1]} command= each flags= words= paths=
  # Bash splits --output=json into three words.
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  for each in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $each in ${names.join('|')}) command=$each; break ;; esac
  done

  case "$command $previous" in
    ${cases.join('\n    ')}
  esac
  [[ $word == -* ]] && words=$flags paths=

  COMPREPLY=($(compgen -W "$words" -- "$word"))
  # Bash itself finds and quotes the names of files and folders.
  compopt +o default 2>/dev/null
  [[ -z $paths ]] || compopt -o "$paths" 2>/dev/null
}
complete -o default -F _dubbo_metadata dubbo-metadata`;
}

function casesOf({ name, options, argument }: Omit<CommandOutline, 'summary'>): string[] {
  const values = options.flatMap(({ flags, value }) =>
    value ? `${flags.map((flag) => `'${name} ${flag}'`).join('|')}) ${assignment(value)} ;;` : [],
  );
  return [
    ...values,
    `'${name} '*) flags='${options.flatMap(({ flags }) => flags).join(' ')}' ${assignment(argument)} ;;`,
  ];
}

function assignment(offer: Offer): string {
  if (offer === 'files') return 'paths=default';
  return offer === 'folders' ? 'paths=dirnames' : `words='${offer.join(' ')}'`;
}
