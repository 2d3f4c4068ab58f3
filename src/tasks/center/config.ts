import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type ConfiguredCenter, configuredCenter } from '../../dubbo/config/center.js';
import { type Properties, parseProperties, parseXmlConfig, parseYamlConfig } from '../../dubbo/config/files.js';
import { activeProfiles, isActive } from '../../dubbo/config/profiles.js';
import { type Layer, Settings } from '../../dubbo/config/settings.js';
import { InputError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import { readConfigCenters } from './config-center.js';
import type { CenterSource } from './options.js';

const MAX_CONFIG_MIB = 1;

/** Finds the center as Dubbo does: `--set`, then the environment, then the config center, then the files. */
export async function centerFromConfig(source: CenterSource, env: NodeJS.ProcessEnv): Promise<ConfiguredCenter> {
  const overrides = [
    { origin: '--set', properties: new Map(source.set?.map(parseAssignment)) },
    { origin: 'the environment', properties: new Map(Object.entries(env).map(([name, text = '']) => [name, text])) },
  ];
  const files = await readFiles(source.config ?? [], overrides);
  const remote = await readConfigCenters(new Settings([...overrides, ...files]), source.skipConfigCenter);
  try {
    const center = configuredCenter(new Settings([...overrides, ...remote.layers, ...files]), source.configId);
    return { ...center, notes: [...remote.notes, ...(center.notes ?? [])] };
  } catch (error) {
    throw error instanceof InputError ? new InputError([error.message, ...remote.notes].join('\nnote: ')) : error;
  }
}

function parseAssignment(text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError('--set takes NAME=VALUE');
  return [text.slice(0, at), text.slice(at + 1)];
}

/** Highest first: Spring's files, XML, then `dubbo.properties`; within each sort, the later over the earlier. */
async function readFiles(paths: readonly string[], overrides: readonly Layer[]): Promise<Layer[]> {
  const rank = (path: string): number => (basename(path) === 'dubbo.properties' ? 2 : Number(/\.xml$/i.test(path)));
  const read = async (list: readonly string[]): Promise<Layer[]> => (await Promise.all(list.map(readLayers))).flat();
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

async function readLayers(path: string): Promise<Layer[]> {
  // Comments in a legacy code page are common, so bytes that are not text matter only in a value that is used.
  const { name, text } = await readTextFile(path, MAX_CONFIG_MIB);
  try {
    return parseConfig(name, text)
      .reverse()
      .map((properties) => ({ origin: name, properties }));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot use ${name}: ${error.message}`) : error;
  }
}

/** By its extension, else by its look. */
function parseConfig(name: string, text: string): Properties[] {
  if (/\.properties$/i.test(name)) return parseProperties(text);
  if (/\.(ya?ml|json)$/i.test(name)) return parseYamlConfig(text);
  if (text.trimStart().startsWith('<')) return [parseXmlConfig(text)];
  return /^[\w.-]+[ \t]*=/m.test(text) ? parseProperties(text) : parseYamlConfig(text);
}
