import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type ConfiguredCenter, configuredCenter } from '../../dubbo/config/center.js';
import { withDubboGoOptions } from '../../dubbo/config/dubbo-go.js';
import { parseProperties, parseXmlConfig, parseYamlConfig } from '../../dubbo/config/files.js';
import { activeProfiles, isActive } from '../../dubbo/config/profiles.js';
import { type Layer, Settings } from '../../dubbo/config/settings.js';
import { InputError } from '../../support/errors.js';
import { findPasted } from '../../support/pasted.js';
import { readTextFile } from '../../support/text-file.js';
import { readConfigCenters } from './config-center.js';
import type { CenterSource } from './options.js';

const MAX_CONFIG_MIB = 1;

interface FileLayer extends Layer {
  /** About the file's text. */
  readonly notes: readonly string[];
}

/** Finds the center as Dubbo does: `--set`, then the environment, then the config center, then the files. */
export async function centerFromConfig(source: CenterSource, env: NodeJS.ProcessEnv): Promise<ConfiguredCenter> {
  const { overrides, files } = await localLayers(source, env);
  const remote = await readConfigCenters(new Settings([...overrides, ...files]), source.skipConfigCenter);
  const notes = [...new Set(files.flatMap((layer) => layer.notes)), ...remote.notes];
  try {
    const center = configuredCenter(new Settings([...overrides, ...remote.layers, ...files]), source.configId);
    return { ...center, notes: [...notes, ...(center.notes ?? [])] };
  } catch (error) {
    throw error instanceof InputError ? new InputError([error.message, ...notes].join('\nnote: ')) : error;
  }
}

/** What lies above the config center, and what below. */
export async function localLayers(
  source: CenterSource,
  env: NodeJS.ProcessEnv,
): Promise<{ overrides: Layer[]; files: FileLayer[] }> {
  const overrides = [
    { origin: '--set', properties: new Map(source.set?.map(parseAssignment)) },
    { origin: 'the environment', properties: new Map(Object.entries(env).map(([name, text = '']) => [name, text])) },
  ];
  return { overrides, files: await readFiles(source.config ?? [], overrides) };
}

function parseAssignment(text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError('--set takes NAME=VALUE');
  return [text.slice(0, at), text.slice(at + 1)];
}

/** Highest first: Spring's files, XML, then `dubbo.properties`; within each sort, the later over the earlier. */
async function readFiles(paths: readonly string[], overrides: readonly Layer[]): Promise<FileLayer[]> {
  const rank = (path: string): number => (basename(path) === 'dubbo.properties' ? 2 : Number(/\.xml$/i.test(path)));
  const read = async (list: readonly string[]): Promise<FileLayer[]> =>
    (await Promise.all(list.map(readLayers))).flat();
  const named = await read(paths.toReversed().sort((a, b) => rank(a) - rank(b)));
  const profiles = activeProfiles([...overrides, ...named]);
  const beside = await read(paths.flatMap((path) => profileFiles(path, profiles)).reverse());
  return [...beside, ...named].filter((layer) => isActive(layer, profiles));
}

/** The `application-prod.yml` beside an `application.yml`. */
function profileFiles(path: string, profiles: readonly string[]): string[] {
  const [, stem] = /^(application|bootstrap)\.(properties|ya?ml)$/.exec(basename(path)) ?? [];
  if (stem === undefined) return [];
  return profiles
    .filter((profile) => /^[\w.-]+$/.test(profile))
    .flatMap((profile) =>
      ['yaml', 'yml', 'properties'].map((type) => join(dirname(path), `${stem}-${profile}.${type}`)),
    )
    .filter((file) => existsSync(file));
}

async function readLayers(path: string): Promise<FileLayer[]> {
  // Comments in a legacy code page are common, so bytes that are not text matter only in a value that is used.
  const { name, text } = await readTextFile(path, MAX_CONFIG_MIB);
  const notes = findPasted(text).map(
    ({ offset, message }) => `${name}:${text.slice(0, offset).split('\n').length}: ${message}`,
  );
  try {
    return parseConfig(name, text)
      .map((layer) => ({ ...layer, notes }))
      .reverse();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError([`cannot use ${name}: ${error.message}`, ...notes].join('\nnote: '));
  }
}

/** By its extension, else by its look. */
function parseConfig(origin: string, text: string): Layer[] {
  const isYaml = /\.(ya?ml|json)$/i.test(origin);
  const isProperties = /\.properties$/i.test(origin);
  if (!isYaml && !isProperties && text.trimStart().startsWith('<')) {
    return [{ origin, properties: parseXmlConfig(text), fromXml: true }];
  }
  const documents =
    isProperties || (!isYaml && /^[\w.-]+[ \t]*=/m.test(text))
      ? parseProperties(text)
      : withDubboGoOptions(parseYamlConfig(text));
  return documents.map((properties) => ({ origin, properties }));
}
