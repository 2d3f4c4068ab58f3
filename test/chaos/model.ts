// What must be true once the faults have stopped. It shares no code with the operator, and names are simple enough
// that it needs no escaping.
import type { Center } from './centers.js';
import { LIVE } from './instances.js';

export const MAPPED_INTERFACES = ['chaos.Mapped0', 'chaos.Mapped1'];
export const HISTORY_LIMIT = 1;

export const layouts = {
  zookeeper: {
    definition: (name: string, version: string, app: string) => `/dubbo/metadata/${name}/${version}/provider/${app}`,
    app: (app: string, revision: string) => `/dubbo/metadata/${app}/${revision}`,
    mapping: (name: string) => `/dubbo/mapping/${name}`,
  },
  redis: {
    definition: (name: string, version: string, app: string) => `${name}:${version}::provider:${app}`,
    app: (app: string, revision: string) => `${app}:${revision}`,
    mapping: (name: string) => `dubbo:mapping#${name}`,
  },
  nacos: {
    definition: (name: string, version: string, app: string) => `dubbo/${name}:${version}::provider:${app}`,
    app: (app: string, revision: string) => `${revision}/${app}`,
    mapping: (name: string) => `mapping/${name}`,
  },
};

/** Every spec that a resource was ever given, by its name. */
export type History = Map<string, ReturnType<typeof JSON.parse>[]>;

/** Everything that is wrong, in words. `resources` are all those on the API server. */
export async function violations(resources, history: History, centers: Center[]) {
  const found = resources
    .filter(({ metadata }) => metadata.deletionTimestamp)
    .map(({ metadata, status }) => `stuck finalizer: ${metadata.name} ${status.conditions?.[0].message}`);
  const live = resources.filter(({ metadata }) => !metadata.deletionTimestamp);
  const states = new Map(live.map((resource) => [resource, {}]));

  for (const center of centers) {
    const keys = (await center.server.keys()).filter((key) => !key.includes(LIVE));
    const stored = new Map(await Promise.all(keys.map(async (key) => [key, await center.server.get(key)] as const)));
    const here = live.filter(({ spec }) => spec.centers.includes(center.name));
    const lingering = live.flatMap((resource) => earlierSelves(resource, center, history));
    const problems = [
      ...wrongDocuments(
        { resources: here, lingering },
        center,
        stored,
        (resource, state) => (states.get(resource)![center.name] = state),
      ),
      ...wrongMappings(here, center, stored),
      ...leakedRecords([...here, ...lingering], center, stored, history),
    ];
    for (const [key, value] of center.foreignRecords)
      if (stored.get(key) !== value) problems.push(`lost foreign record: ${key}`);
    found.push(...problems.map((problem) => `${problem} (in ${center.name})`));
  }
  for (const [resource, truth] of states) found.push(...untrueStatus(resource, truth));
  return found as string[];
}

function keyOf({ kind, spec }, { layout }: Center) {
  if (kind === 'ServiceDefinition') return layout.definition(spec.interfaceName, spec.version, spec.application);
  return kind === 'AppMetadata' ? layout.app(spec.application, spec.revision) : layout.mapping(spec.interfaceName);
}

/** A resource that has moved into a conflict keeps its old record, since the new one has to be stored first. */
function earlierSelves(resource, { name }: Center, history: History) {
  const awaited = resource.status.centers?.filter(
    (each) => each.name === name || !resource.spec.centers.includes(name),
  );
  if (!awaited?.some(({ state }) => state === 'Conflict')) return [];
  const specs = history.get(resource.metadata.name)!.filter(({ centers }) => centers.includes(name));
  return specs.map((spec) => ({ ...resource, spec }));
}

/** The one member in which two documents at one key can differ. */
const markOf = ({ kind, spec }) => (kind === 'AppMetadata' ? spec.services[0].params : spec.parameters).mark;

function storedMark(value: string | undefined) {
  const { parameters, services } = JSON.parse(value || '{}');
  return (parameters ?? Object.values<{ params }>(services ?? {})[0]?.params)?.mark;
}

function* wrongDocuments(
  { resources, lingering },
  center: Center,
  stored,
  expectState: (resource, state: string) => void,
) {
  for (const resource of resources) {
    if (resource.kind === 'ServiceNameMapping') {
      expectState(resource, 'Synced');
      continue;
    }
    const key = keyOf(resource, center);
    const rivals = resources.filter((other) => keyOf(other, center) === key);
    // Whoever's content is stored owns the key, so any rival may.
    const mark = storedMark(stored.get(key));
    const isKept = lingering.some(
      (other) => keyOf(other, center) === key && !rivals.some(({ metadata }) => metadata === other.metadata),
    );
    if (!rivals.map(markOf).includes(mark) && !(isKept && mark))
      yield `wrong record: ${key} has mark ${mark}, not ${rivals.map(markOf)}`;
    expectState(resource, markOf(resource) === mark ? 'Synced' : 'Conflict');
  }
}

function* wrongMappings(resources, center: Center, stored) {
  for (const name of MAPPED_INTERFACES) {
    const key = center.layout.mapping(name);
    const names = stored.get(key)?.split(',').filter(Boolean) ?? [];
    const claimed = resources.flatMap(({ kind, spec }) => {
      if (kind === 'ServiceNameMapping') return spec.interfaceName === name ? spec.applicationNames : [];
      return spec.registerMappings && spec.services[0].name === name ? [spec.application] : [];
    });
    const foreign = center.foreignNames.filter(([mapping]) => mapping === key).map(([, application]) => application);
    for (const each of claimed) if (!names.includes(each)) yield `missing name: ${each} of ${key}`;
    for (const each of foreign) if (!names.includes(each)) yield `lost foreign name: ${each} of ${key}`;
    for (const each of names)
      if (!claimed.includes(each) && !each.startsWith('foreign-')) yield `leaked name: ${each} of ${key}`;
    if (new Set(names).size < names.length) yield `repeated name in ${key}`;
  }
}

function* leakedRecords(resources, center: Center, stored, history: History) {
  const mappings = MAPPED_INTERFACES.map(center.layout.mapping);
  const wanted = new Set([
    ...resources.map((resource) => keyOf(resource, center)),
    ...mappings,
    ...center.foreignRecords.keys(),
  ]);
  const apps = resources.filter(({ kind }) => kind === 'AppMetadata');
  const earlier = new Map<string, number>();
  for (const [key, value] of stored) {
    if (wanted.has(key)) continue;
    const { app, revision } = JSON.parse(value || '{}');
    const keepers = apps.filter(({ spec }) => spec.application === app);
    earlier.set(app, (earlier.get(app) ?? 0) + 1);
    // Revisions pass from an AppMetadata that goes to one of the application that stays.
    const isHistory = [...history.values()]
      .flat()
      .some((spec) => spec.application === app && spec.revision === revision);
    if (!isHistory || earlier.get(app)! > keepers.length * HISTORY_LIMIT) yield `leaked record: ${key}`;
  }
}

function* untrueStatus({ metadata, status }, truth: Record<string, string>) {
  const told = Object.fromEntries(status.centers?.map(({ name, state }) => [name, state]) ?? []);
  const isReady = Object.values(truth).every((state) => state === 'Synced');
  const text = (states: object) => Object.entries(states).sort().join(' ');
  const isTrue =
    status.observedGeneration === metadata.generation &&
    text(told) === text(truth) &&
    status.conditions[0].status === (isReady ? 'True' : 'False');
  if (!isTrue)
    yield `untrue status: ${metadata.name} of generation ${metadata.generation} should say ${text(truth)}, not ${JSON.stringify(status)}`;
}
