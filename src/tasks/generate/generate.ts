import { namespaceName } from '../../manifests/object-meta.js';
import type { CommentedManifest } from '../../manifests/write.js';
import type { SourceOptions } from '../../sources/read-sources.js';
import type { Service } from '../../sources/service.js';
import { InputError } from '../../support/errors.js';
import { matchesGlob } from '../../support/glob.js';
import { type FileChange, folderChanges, makeChanges } from './folder.js';
import { type LeftOut, manifestsOf, type NamedService } from './manifests.js';

export interface GenerateOptions extends SourceOptions {
  /** API jars, class folders, Spring Boot jars, `.proto` files and folders of them. */
  readonly sources: readonly string[];
  /** The namespace to write into each manifest. */
  readonly namespace?: string | undefined;
  /** Also writes one file for each manifest there, and removes those that these applications no longer give. */
  readonly outputDir?: string | undefined;
  /** Of those files. Default: `yaml`. */
  readonly format?: 'yaml' | 'json' | undefined;
  /** Only compares `outputDir`, and writes nothing. */
  readonly check?: boolean | undefined;
}

export interface GenerateReport {
  readonly manifests: readonly CommentedManifest[];
  /** The services that cannot be described. While there are any, no file is removed. */
  readonly leftOut: readonly LeftOut[];
  /** About the sources. Those about one manifest are with it. */
  readonly warnings: readonly string[];
  /** How `outputDir` differed. */
  readonly files: readonly FileChange[];
}

/** Manifests for the services in build output, without a JVM and without running any of its code. */
export async function generate(options: GenerateOptions): Promise<GenerateReport> {
  const { sources, namespace, outputDir, format = 'yaml', check = false } = options;
  const namespaceFault = namespaceName.optional().safeParse(namespace).error?.issues[0];
  if (namespaceFault) throw new InputError(`--namespace: ${namespaceFault.message}`);
  if (check && outputDir === undefined) throw new InputError('--check needs the --output-dir to compare with');

  // The table of the JDK's classes is slow to load, and most users of the library never need it.
  const { readSources } = await import('../../sources/read-sources.js');
  const warnings = new Set<string>();
  const services = readSources(sources, options, (warning) => warnings.add(warning)).map(named);
  const unmatched = options.interfaces?.find((glob) => !services.some((each) => matchesGlob(glob, each.interfaceName)));
  if (unmatched !== undefined || services.length === 0) {
    const what = unmatched === undefined ? 'no service was found' : `no service matches --interface ${unmatched}`;
    throw new InputError([`${what} in ${sources.join(', ')}`, ...warnings].join('\nnote: '));
  }

  const { manifests, leftOut } = manifestsOf(services, namespace);
  const applications = new Set(services.map(({ application }) => application));
  const changes =
    outputDir === undefined
      ? []
      : folderChanges(manifests, { path: outputDir, format, applications, complete: leftOut.length === 0 });
  if (!check) makeChanges(changes);
  return { manifests, leftOut, warnings: [...warnings], files: changes.map(({ path, state }) => ({ path, state })) };
}

function named(service: Service): NamedService {
  const { application, origin } = service;
  if (application === undefined) throw new InputError(`nothing names the application of ${origin}; give --application`);
  return { ...service, application };
}
