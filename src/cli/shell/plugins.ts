import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../../support/errors.js';

/**
 * A plug-in either calls `registerStore` as it is imported, or default-exports a function that is given the library.
 * The second form also works where this package cannot be resolved, as in the image.
 */
export async function loadPlugins(modules: readonly string[]): Promise<void> {
  for (const name of new Set(modules)) {
    try {
      const { importModule } = await import('./import-module.js');
      const plugin = (await importModule(specifierOf(name))) as { default?: unknown };
      if (isSetUp(plugin.default)) await plugin.default(await import('../../index.js'));
    } catch (error) {
      throw new InputError(`cannot load the plug-in ${name}: ${messageOf(error)}`);
    }
  }
}

function isSetUp(value: unknown): value is (library: unknown) => unknown {
  return typeof value === 'function';
}

/** A file or folder, else a package as seen from the working directory, else one installed beside this package. */
function specifierOf(name: string): string {
  try {
    const resolver = createRequire(resolve('index.js'));
    return pathToFileURL(resolver.resolve(existsSync(name) ? resolve(name) : name)).href;
  } catch {
    if (/^[./]|\.[cm]?js$/.test(name) && !name.startsWith('file:')) throw new Error('there is no such file');
    return name;
  }
}
