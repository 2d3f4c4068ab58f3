import { displayAddress } from '../../dubbo/address.js';
import type { OutputOptions } from '../shell/options.js';
import { formatTable, print, printJson } from '../shell/output.js';
import type { CenterOptions } from './options.js';
import { requireCenter } from './resolve.js';

export async function showCenter(options: CenterOptions & OutputOptions): Promise<void> {
  const { address, reason, registry, notes = [], ...reporting } = await requireCenter(options);
  const credentials = (['username', 'password'] as const).filter((name) => address[name] !== undefined);
  const facts = {
    address: displayAddress(address),
    reason,
    registry: registry && displayAddress(registry),
    ...reporting,
  };
  if (options.output === 'json') {
    printJson({ ...facts, credentials, notes });
    return;
  }

  const given = Object.entries({ ...facts, credentials: credentials.join(' and ') || 'none' });
  const rows = given.flatMap(([name, value]) => (value === undefined ? [] : [[`${name}:`, String(value)]]));
  print(formatTable([...rows, ...notes.map((text) => ['note:', text])]));
}
