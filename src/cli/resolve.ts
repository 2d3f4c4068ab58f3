import type { Command } from 'commander';
import { displayAddress } from '../dubbo/address.js';
import type { CenterSource } from '../tasks/center/options.js';
import { addCenterOptions } from './options/center.js';
import { examples, type OutputFlags, outputOption } from './options/common.js';
import { formatTable, print, printJson } from './shell/output.js';

export function addResolveCommand(program: Command): void {
  addCenterOptions(program.command('resolve'))
    .description('show which center a configuration selects, and why')
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples({
        'Find the center that a Spring application uses in production, without connecting to it':
          'resolve --config application.yml --set spring.profiles.active=prod',
        'Read only the files, and not the config center':
          'resolve --config dubbo-provider.xml --config dubbo.properties --skip-config-center',
      }),
    )
    .action(run);
}

async function run(flags: CenterSource & OutputFlags): Promise<void> {
  const { resolveCenter } = await import('../tasks/center/resolve.js');
  const { address, reason, registry, registries = [], notes = [], ...reporting } = await resolveCenter(flags);
  const credentials = (['username', 'password'] as const).filter((name) => address[name] !== undefined);
  const facts = {
    address: displayAddress(address),
    reason,
    registry: registry && displayAddress(registry),
    ...reporting,
  };
  const shown = registries.map((each) =>
    'address' in each ? { ...each, address: displayAddress(each.address) } : each,
  );
  if (flags.output === 'json') {
    printJson({ ...facts, registries: shown, credentials, notes });
    return;
  }

  const given = Object.entries({ ...facts, credentials: credentials.join(' and ') || 'none' });
  const rows = given.flatMap(([name, value]) => (value === undefined ? [] : [[`${name}:`, String(value)]]));
  const others = shown.flatMap((each) =>
    'address' in each && each.address !== facts.registry ? [['other registry:', each.address]] : [],
  );
  print(formatTable([...rows, ...others, ...notes.map((text) => ['note:', text])]));
}
