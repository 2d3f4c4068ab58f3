import type { Address } from '../../dubbo/address.js';
import { sameRecord } from '../../dubbo/equality.js';
import { describeRecord } from '../../dubbo/identity.js';
import { createStore } from '../../stores/schemes.js';
import { groupByKey } from '../../sync/converge-all.js';
import { valueOf } from '../../sync/record.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { count, print, printJson } from '../shell/output.js';
import { type ResourceWish, wishesOf } from '../sync/declarations.js';
import { centersOf, type Resource, readManifests } from './load.js';
import { chosenLayout, type OfflineOptions, usualLayout } from './offline.js';
import { formatProblem, isError, type Problem } from './problem.js';

const BUILT_IN = ['zookeeper', 'redis', 'nacos'];

export async function validate(options: OfflineOptions): Promise<void> {
  const layout = await chosenLayout(options);
  const { resources, problems: own, checked, passedOver } = await readManifests(options.filename);
  const problems = [...own, ...keyProblems(resources, layout)];
  const errors = problems.filter(isError).length;
  if (errors > 0) exitWith(EXIT.findings);
  if (options.output === 'json') {
    printJson({ valid: errors === 0, checked, passedOver, problems });
    return;
  }

  for (const problem of problems) print(formatProblem(problem));
  const others = passedOver > 0 ? `, ${count(passedOver, 'object')} of other kinds passed over` : '';
  const totals = `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`;
  print(`${count(checked, 'manifest')} checked${others}: ${totals}`);
}

/** With no store chosen, a clash on any is an error, and a record that one of them cannot hold is a warning. */
function keyProblems(resources: readonly Resource[], chosen: Address | undefined): Problem[] {
  const { documents, mappings } = wishesOf(resources, () => 'enforce');
  const problems: Problem[] = [];
  const report = (severity: Problem['severity'], { resource }: ResourceWish<Resource>, message: string): void =>
    void problems.push({ severity, ...resource.place(), resource: resource.name, message });

  const clashing = new Set<Resource>();
  for (const address of chosen ? [chosen] : BUILT_IN.map(usualLayout)) {
    const byKey = groupByKey(createStore(address), [...documents, ...mappings], (wish, { message }) =>
      chosen
        ? report('error', wish, message)
        : report('warning', wish, `${address.scheme} cannot hold this: ${message}`),
    );
    for (const [key, wishes] of byKey) {
      for (const [first, later] of clashes(wishes).filter(([, wish]) => !clashing.has(wish.resource))) {
        clashing.add(later.resource);
        report('error', later, describeClash(first, later, `the ${address.scheme} key ${key}`));
      }
    }
  }
  return problems;
}

type Clash = [first: ResourceWish<Resource>, later: ResourceWish<Resource>];

/** Among the wishes for one key. A mapping is there to be shared, and so is a key in different centers. */
function clashes(wishes: readonly ResourceWish<Resource>[]): Clash[] {
  const firstIn = new Map<string, ResourceWish<Resource>>();
  return wishes.flatMap((wish): Clash[] => {
    if (wish.id.kind === 'mapping') return [];
    const centers = centersOf(wish.resource);
    const first = centers.map((center) => firstIn.get(center)).find(Boolean);
    for (const center of centers) firstIn.set(center, firstIn.get(center) ?? wish);
    return first ? [[first, wish]] : [];
  });
}

function describeClash(first: ResourceWish<Resource>, later: ResourceWish<Resource>, key: string): string {
  const { file, line } = first.resource.place();
  const clash = `${first.resource.name} at ${file}:${line} claims ${key} too`;
  if (describeRecord(first.id) !== describeRecord(later.id)) {
    return `${clash}, since that store spells both names alike; change one, or name another store with --store`;
  }
  const same = sameRecord(first.id, valueOf(first), valueOf(later));
  return same ? `${clash}, with the same content; remove one` : `${clash}, with other content; remove or change one`;
}
