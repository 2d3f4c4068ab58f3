import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { librariesIn, unpackDebianPackages } from './debian.js';
import { cacheEntry, type Part } from './part.js';
import { onPath } from './process.js';

interface Shell {
  program: string;
  /** Where it is unpacked, unless it is the system's. */
  root?: string;
  libraries: string[];
}

/** The system's own shell if there is one; otherwise Debian's, unpacked into the cache without installing it. */
function shell(name: string, packages: string[]): Part<Shell> {
  const unpacked = cacheEntry(name, ...packages);
  return {
    name,
    missing: () =>
      onPath(name) || onPath('apt-get') ? undefined : `${name} is not on PATH; install it (\`brew install ${name}\`)`,
    async install() {
      const program = onPath(name);
      if (program) return { program, libraries: [] };
      const root = await unpacked.ensure(async (folder) => {
        await unpackDebianPackages(folder, packages);
        // Fish finds its functions beside its program only if etc is there too.
        symlinkSync('../etc', join(folder, 'usr/etc'));
      });
      const places = ['bin', 'usr/bin'].map((bin) => join(root, bin, name));
      return { program: places.find(existsSync)!, root, libraries: librariesIn(root) };
    },
  };
}

export const zsh = shell('zsh', ['zsh', 'zsh-common', 'libcap2']);
export const fish = shell('fish', ['fish', 'fish-common', 'libpcre2-32-0']);

/** Lines for `.zshenv`, since an unpacked zsh looks for its modules and functions where they would be installed. */
export function zshSearchPaths({ root }: Shell) {
  return root ? `module_path=('${root}'$^module_path); fpath=('${root}'$^fpath)` : '';
}
