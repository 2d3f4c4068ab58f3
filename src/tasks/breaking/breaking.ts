import { describeRecord } from '../../dubbo/identity.js';
import { ManifestError } from '../../manifests/problem.js';
import type { Warn } from '../../sources/service.js';
import { InputError, messageOf } from '../../support/errors.js';
import type { ProgressOptions } from '../../support/progress.js';
import { distinctRecords } from '../../sync/inventory.js';
import { inventoryOf } from '../center/connect.js';
import type { Center, RegistryOptions } from '../center/options.js';
import { resolveRegistry, withRegistry } from '../center/registry.js';
import { type Comparison, compareServices, isSameService } from './compare.js';
import { ConsumerIndex, readSignsOfLife, type SignsOfLife } from './consumers.js';
import type { Finding, ServiceName, Unseen } from './finding.js';
import { Revisions } from './git.js';
import { parseIgnore } from './ignore.js';
import { locate } from './locate.js';
import { type Level, LEVELS, type Serialization, SERIALIZATIONS } from './rules.js';
import { type Provider, readSide, type Reference, type Side, type SideOptions, sideOfRecords } from './sides.js';

export interface BreakingOptions extends SideOptions, ProgressOptions {
  /** The new side: jars, class folders, `.proto` files or manifests, each on disk or as `REVISION:PATH`. */
  readonly sources: readonly string[];
  /** The old side, given likewise; a git revision alone stands for the new side's paths in it. Default: the center. */
  readonly against?: readonly string[] | undefined;
  /** What the old side depends on. Default: `classpath`. */
  readonly againstClasspath?: readonly string[] | undefined;
  /** A path that the old revision lacks counts as empty, and is no error. */
  readonly allowNew?: boolean | undefined;
  /** Has the consumers' records, and is the old side when `against` is absent. */
  readonly center?: Center | undefined;
  /** Where consumers register, or `N/A` for none. Default: as for `doctor`. */
  readonly registry?: RegistryOptions['registry'];
  /** Further manifests or Spring Boot jars that declare consumers. */
  readonly consumers?: readonly string[] | undefined;
  /** Default: a change is judged by whichever it harms. */
  readonly serialization?: Serialization | undefined;
  /** Each is `RULE` or `RULE:ELEMENT`, with `*` for any characters. */
  readonly ignore?: readonly string[] | undefined;
  /** Folders such as `src/main/java`, in which findings get a file and a line. */
  readonly sourceRoots?: readonly string[] | undefined;
}

export interface BreakingReport {
  /** Gravest first. */
  readonly findings: readonly Finding[];
  readonly unseen: readonly Unseen[];
  /** Those of either side. */
  readonly services: readonly ServiceName[];
  /** A side has only definitions, which omit `Serializable` and most type arguments. */
  readonly byDefinition: boolean;
  readonly summary: Readonly<Record<Level | 'ignored', number>>;
  readonly warnings: readonly string[];
}

/** Finds the changes that break callers of the old side, and who those are. Writes nothing. */
export async function breaking(options: BreakingOptions): Promise<BreakingReport> {
  const ignored = (options.ignore ?? []).map(parseIgnore);
  const warnings = new Set<string>();
  const warn: Warn = (message) => void warnings.add(message);
  const { comparisons, references } = await withRevisions((revisions) => compareSides(options, revisions, warn));

  const changed = comparisons.filter(({ findings }) => findings.length > 0);
  const consumers = new ConsumerIndex(references, await tryRegistry(options, changed, references, warn));
  const all = changed.flatMap(({ service, place, findings }) =>
    findings.map((finding) => ({
      ...finding,
      consumers: consumers.of(service, finding.methods),
      ...locate(finding.element, options.sourceRoots ?? [], place),
    })),
  );
  for (const { text, covers } of ignored)
    if (!all.some(covers)) warn(`no finding matches ${text}, so it need not be ignored`);
  const kept = all.filter((finding) => !ignored.some(({ covers }) => covers(finding)));
  const at = (level: Level): Finding[] => kept.filter((finding) => finding.level === level);
  return {
    findings: LEVELS.flatMap(at),
    unseen: comparisons.flatMap(({ unseen }) => unseen),
    services: comparisons.map(({ name }) => name),
    byDefinition: comparisons.some(({ byDefinition }) => byDefinition),
    summary: {
      error: at('error').length,
      warning: at('warning').length,
      info: at('info').length,
      ignored: all.length - kept.length,
    },
    warnings: [...warnings],
  };
}

async function withRevisions<Result>(work: (revisions: Revisions) => Promise<Result>): Promise<Result> {
  const revisions = new Revisions();
  try {
    return await work(revisions);
  } catch (error) {
    if (error instanceof ManifestError)
      throw new ManifestError(
        error.problems.map((problem) => ({ ...problem, file: revisions.describe(problem.file) })),
      );
    throw error instanceof InputError ? new InputError(revisions.describe(error.message)) : error;
  } finally {
    await revisions.close();
  }
}

async function compareSides(
  options: BreakingOptions,
  revisions: Revisions,
  warn: Warn,
): Promise<{ comparisons: Comparison[]; references: Reference[] }> {
  const { sources, against, center, serialization, againstClasspath = options.classpath } = options;
  if (!against && center === undefined)
    throw new InputError('there is no old side; give --against, or a center with --address URL or --config FILE');
  const read = (paths: readonly string[], own: SideOptions = options): Promise<Side> =>
    readSide(paths, own, (message) => warn(revisions.describe(message)));

  const current = await read(await revisions.resolve(sources));
  const oldPaths = against && (await revisions.resolve(against, { counterparts: sources, mayLack: options.allowNew }));
  const old = oldPaths && (await read(oldPaths, { ...options, classpath: againstClasspath }));
  const declared = await read(await revisions.resolve(options.consumers ?? []));
  const live = await readLive(current, options, warn);

  const before = old?.providers ?? replacedBy(current.providers, live.providers);
  checkScope(before, current.providers, warn);
  // The files of a revision are gone by the time that anyone looks for them.
  const after = current.providers.map((each) =>
    each.place && revisions.holds(each.place.file) ? { ...each, place: undefined } : each,
  );
  return {
    comparisons: compareServices({ before, after }, serialization ? [serialization] : SERIALIZATIONS),
    references: [live, declared, old, current].flatMap((side) => side?.references ?? []),
  };
}

function checkScope(before: readonly Provider[], after: readonly Provider[], warn: Warn): void {
  if (before.length + after.length === 0)
    throw new InputError('neither side provides a service, so there is nothing to compare');
  if (before.length === 0) warn('the old side has none of these services, so nothing was compared');
}

async function readLive(current: Side, { center, ...options }: BreakingOptions, warn: Warn): Promise<Side> {
  const items = center === undefined ? [] : await inventoryOf({ ...options, center });
  const names = new Set(current.providers.map(({ interfaceName }) => interfaceName));
  for (const item of items) {
    if (item.state === 'damaged' && item.id.kind === 'definition' && names.has(item.id.interfaceName))
      warn(`the ${describeRecord(item.id)} is damaged and was left out: ${item.problem}`);
  }
  return sideOfRecords(distinctRecords(items), options);
}

/** A center has everyone's services. The old ones are those that the new side has too, and those that only its applications serve. */
function replacedBy(current: readonly Provider[], live: readonly Provider[]): Provider[] {
  const applications = new Set(current.map(({ application }) => application));
  const isServedByOthers = (old: Provider): boolean =>
    live.some((other) => !applications.has(other.application) && isSameService(other, old));
  return live.filter(
    (old) =>
      current.some((each) => isSameService(each, old)) || (applications.has(old.application) && !isServedByOthers(old)),
  );
}

/** The findings stand without it. */
async function tryRegistry(
  { center, registry }: BreakingOptions,
  changed: readonly Comparison[],
  references: readonly Reference[],
  warn: Warn,
): Promise<SignsOfLife | undefined> {
  if (center === undefined) return undefined;
  const interfaceNames = new Set(changed.map(({ service }) => service.interfaceName));
  return withRegistry(resolveRegistry({ center, registry }), async (reader) => {
    try {
      return reader && (await readSignsOfLife(reader, interfaceNames, references));
    } catch (error) {
      warn(`the registry cannot be read, so no consumer is marked as alive: ${messageOf(error)}`);
      return undefined;
    }
  });
}
