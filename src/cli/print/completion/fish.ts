import type { Offer, OptionOutline, ProgramOutline } from './outline.js';

export function fishScript({ options, commands }: ProgramOutline): string {
  const rule = (command: string, text: string): string =>
    `complete -c dubbo-metadata -n ${quote(`__dubbo_metadata_is ${command}`.trim())} ${text}`;
  const rules = [
    ...options.map((option) => rule('', describe(option))),
    ...commands.flatMap(({ name, summary, options, argument }) => [
      rule('', `-f -a ${name} -d ${quote(summary)}`),
      rule(name, offering(argument)),
      ...options.map((option) => rule(name, describe(option))),
    ]),
  ];
  return `# fish completion for dubbo-metadata
# Whether the line has this command or, given no name, has none yet.
function __dubbo_metadata_is
    for word in (commandline -opc)
        if contains -- $word ${commands.map(({ name }) => name).join(' ')}
            test $word = "$argv"
            return
        end
    end
    test -z "$argv"
end

${rules.join('\n')}`;
}

function describe({ flags, summary, value }: OptionOutline): string {
  const names = flags.map((flag) => (flag.startsWith('--') ? `-l ${flag.slice(2)}` : `-s ${flag.slice(1)}`));
  return [...names, ...(value ? ['-r', offering(value)] : []), '-d', quote(summary)].join(' ');
}

function offering(offer: Offer): string {
  if (offer === 'files') return '-F';
  if (offer === 'folders') return "-f -a '(__fish_complete_directories)'";
  return offer.length > 0 ? `-f -a ${quote(offer.join(' '))}` : '-f';
}

function quote(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}
