import { formatPath } from '../api/parse.js';
import { InputError } from '../support/errors.js';
import { isObject, type JsonObject } from '../support/json.js';
import { type ProgressOptions, startStage } from '../support/progress.js';
import { readTextFile } from '../support/text-file.js';
import { checkManifest, isOurs } from './check.js';
import type { Declaration } from './declaration.js';
import { type ManifestDocument, readDocuments } from './documents.js';
import { listFiles } from './files.js';
import { LIMITS } from './limits.js';
import { isError, ManifestError, type Place, type Problem } from './problem.js';
import type { Fault } from './schema-faults.js';

/** A valid manifest of a record kind. */
export interface Resource {
  /** `Kind/name` or `Kind/namespace/name`; unique among those loaded together. */
  readonly name: string;
  readonly declaration: Declaration;
  readonly place: () => Place;
}

/** A document, or an item of a List. */
type Item = Pick<ManifestDocument, 'value' | 'placeOf'>;

const MAX_FAULTS_OF_ONE_MANIFEST = 20;

/** What a set of files declares, and what is wrong with them. */
class Manifests {
  readonly resources: Resource[] = [];
  readonly problems: Problem[] = [];
  /** Manifests of our API, valid or not. */
  checked = 0;
  /** Objects of other APIs. */
  passedOver = 0;
  readonly #places = new Map<string, () => Place>();

  /** `mayBeAnything` for a file that nobody named, where a chart's values may lie beside the manifests. */
  add(document: ManifestDocument, mayBeAnything: boolean): void {
    const known = this.problems.length;
    this.#add(document, mayBeAnything);
    if (this.problems.slice(known).some(isError)) this.problems.splice(known, 0, ...document.likelyCauses());
  }

  #add(document: Item, mayBeAnything = false): void {
    const { value, placeOf } = document;
    if (isList(value)) {
      value.items.forEach((item, index) =>
        this.#add({ value: item, placeOf: (path) => placeOf(['items', index, ...path]) }),
      );
    } else if (isObject(value) && isOurs(value)) {
      this.#check(value, document);
    } else if (isObject(value) && value['apiVersion'] && value['kind']) {
      this.passedOver++;
    } else {
      const message = 'this is no Kubernetes object, which is a map with apiVersion and kind';
      this.problems.push({ severity: mayBeAnything ? 'warning' : 'error', ...placeOf([]), message });
    }
  }

  #check(manifest: JsonObject, { placeOf }: Item): void {
    this.checked++;
    const name = nameOf(manifest);
    const report = (severity: Problem['severity'], faults: readonly Fault[]): void => {
      const problems = faults
        .slice(0, MAX_FAULTS_OF_ONE_MANIFEST)
        .map(({ path, message }) => ({ severity, ...placeOf(path), resource: name, field: formatPath(path), message }));
      this.problems.push(...problems.sort((a, b) => a.line - b.line));
    };
    const { errors, warnings = [], declaration } = checkManifest(manifest);
    report('error', errors);
    report('warning', warnings);
    if (errors.length > 0) return;

    const earlier = this.#places.get(name)?.();
    if (earlier) {
      const message = `${earlier.file}:${earlier.line} has the same name, and one would replace the other; rename one`;
      report('error', [{ path: ['metadata', 'name'], message }]);
      return;
    }
    const place = (): Place => placeOf([]);
    this.#places.set(name, place);
    if (declaration) this.resources.push({ name, declaration, place });
  }
}

export async function readManifests(paths: readonly string[], options: ProgressOptions = {}): Promise<Manifests> {
  const manifests = new Manifests();
  const advance = startStage(options, 'Reading manifests');
  for (const { path, found } of listFiles(paths)) {
    const file = await readTextFile(path, LIMITS.fileMib);
    for (const document of readDocuments(file, (problem) => manifests.problems.push(problem))) {
      manifests.add(document, found);
      advance();
    }
  }
  if (manifests.checked + manifests.passedOver === 0 && !manifests.problems.some(isError)) {
    throw new InputError(`there is no manifest in ${paths.join(', ')}`);
  }
  return manifests;
}

export interface ManifestOptions extends ProgressOptions {
  /** YAML or JSON files, folders, or `-` for standard input. */
  readonly files: readonly string[];
  /** Only the resources whose `spec.centers` has this name. `default` also takes those that name none. */
  readonly centerName?: string | undefined;
}

/** The resources to act on. One invalid manifest throws a `ManifestError`, before anything has been done. */
export async function loadResources(options: ManifestOptions): Promise<{ resources: Resource[]; warnings: Problem[] }> {
  const { files, centerName } = options;
  const { resources, problems } = await readManifests(files, options);
  if (problems.some(isError)) throw new ManifestError(problems);
  const isMeant = (resource: Resource): boolean => centerName === undefined || centersOf(resource).includes(centerName);
  return { resources: resources.filter(isMeant), warnings: problems };
}

/** With no cluster to ask, the default center is taken to be the one named `default`. */
export function centersOf({ declaration }: Resource): readonly string[] {
  const { centers = [] } = declaration.policy;
  return centers.length > 0 ? centers : ['default'];
}

function isList(value: unknown): value is { items: unknown[] } {
  return isObject(value) && String(value['kind']).endsWith('List') && Array.isArray(value['items']);
}

function nameOf({ kind, metadata }: JsonObject): string {
  const { name, namespace } = isObject(metadata) ? metadata : {};
  const parts = [kind, kind === 'MetadataCenter' ? undefined : namespace, name];
  return parts.filter((part) => typeof part === 'string' && part !== '' && part.length <= 253).join('/');
}
