import type { Registry } from '../../stores/registry-contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { Census, type Registered, readRegistry } from '../../sync/usage-census.js';
import { readCenter, withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { registryNeeded, resolveRegistry, withRegistry } from '../center/registry.js';
import type { RegistryOptions } from '../center/registry-option.js';
import { resolveCenter } from '../center/resolve.js';
import { EXIT, exitWith } from '../shell/exit.js';
import type { OutputOptions } from '../shell/options.js';
import { note } from '../shell/output.js';
import { Elsewhere } from './elsewhere.js';
import type { Severity } from './finding.js';
import { checkAgainstRegistry } from './live-checks.js';
import { checkRecords } from './record-checks.js';
import { reportFindings, reportWalk } from './report.js';
import { walk } from './walk.js';

export interface DoctorOptions extends CenterOptions, RegistryOptions, OutputOptions {
  readonly severity: Severity;
  readonly interface?: string;
  readonly serviceVersion?: string;
  readonly serviceGroup?: string;
}

export async function doctor(options: DoctorOptions): Promise<void> {
  const { interface: interfaceName, serviceVersion: version, serviceGroup: group } = options;
  if (interfaceName === undefined && (version ?? group) !== undefined)
    throw new InputError('--service-version and --service-group work only with --interface');
  const center = await resolveCenter(options);
  const registries = resolveRegistry(center, options);
  if (interfaceName !== undefined && registries.length === 0) throw registryNeeded('following a consumer');

  const { census, registered } = await withRegistry(registries, (registry) =>
    withStore(center.address, async (store) => {
      // Refuses a name that the store cannot hold, in the store's own words.
      if (interfaceName !== undefined) store.keyOf({ kind: 'mapping', interfaceName });
      // Records are written before instances register, so in this order a starting provider raises no alarm.
      const registered = await tryToRead(registry);
      const items = await readCenter(store);
      return { registered, census: new Census(store, items, registered ?? { instances: [], providers: [] }) };
    }),
  );
  if (interfaceName !== undefined && !registered) return;
  const elsewhere = await Elsewhere.around(center.address, census);
  if (interfaceName !== undefined) {
    const steps = await elsewhere.explain(walk(census, { interfaceName, version, group }));
    reportWalk(steps, census.providersOf(interfaceName), options);
    return;
  }
  const live = registered ? await elsewhere.explain(checkAgainstRegistry(census)) : [];
  reportFindings([...live, ...checkRecords(census), ...elsewhere.findings], options.severity, options);
}

/** The center's own faults are worth listing even without the registry. */
async function tryToRead(registry: Registry | undefined): Promise<Registered | undefined> {
  try {
    if (registry) return await readRegistry(registry);
    note('note: there is no registry, so nothing is checked against live instances; name one with --registry URL');
  } catch (error) {
    note(`error: the registry cannot be read, so nothing is checked against live instances: ${messageOf(error)}`);
    exitWith(EXIT.failed);
  }
  return undefined;
}
