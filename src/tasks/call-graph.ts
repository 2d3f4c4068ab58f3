import { inventoryOf } from './center/connect.js';
import { type GetOptions, type Relation, relationsOf } from './get.js';
import { allows, select } from './records/filters.js';

export interface CallGraph {
  /** Each joins an application to an interface. Versions and groups are not told apart, since a mapping has neither. */
  readonly relations: readonly Relation[];
  /** The interfaces among them that no record in the center gives a provider, whatever the filters. */
  readonly withoutProvider: readonly string[];
  /** What the center cannot tell. */
  readonly warnings: readonly string[];
}

/** Which applications call which. `application` keeps the chosen ones, their callers, and the providers that they call. */
export async function callGraph(options: GetOptions): Promise<CallGraph> {
  const items = select(await inventoryOf(options), {});
  const all = relationsOf(items, {});
  const chosen = all.filter(({ application }) => allows(options.application, application));
  const otherEnds = { serves: interfacesWith(chosen, 'consumes'), consumes: interfacesWith(chosen, 'serves') };
  const relations = relationsOf(select(items, { kind: options.kind }), { interface: options.interface }).filter(
    ({ application, role, interfaceName }) =>
      allows(options.application, application) || otherEnds[role].has(interfaceName),
  );

  const served = interfacesWith(all, 'serves');
  const withoutProvider = [...interfacesWith(relations, 'consumes')].filter((name) => !served.has(name));
  const warnings = items
    .filter((item) => item.state === 'damaged')
    .map(({ entry, problem }) => `${entry.key} is left out, since it is damaged: ${problem}`);
  if (all.length > 0 && all.every(({ role }) => role === 'serves')) warnings.push(NO_CONSUMERS);
  return { relations, withoutProvider, warnings };
}

const NO_CONSUMERS =
  'no consumer has a record, so the callers are unknown; on Nacos, a consumer writes one only with report-consumer-definition=true';

function interfacesWith(relations: readonly Relation[], role: Relation['role']): Set<string> {
  return new Set(relations.filter((each) => each.role === role).map(({ interfaceName }) => interfaceName));
}
