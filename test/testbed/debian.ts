import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratchFolder } from './process.js';

/** Unpacks Debian's packages into a folder. It installs nothing, and leaves the system's package lists as they are. */
export async function unpackDebianPackages(folder: string, packages: string[], { withDependencies = false } = {}) {
  const state = scratchFolder('apt');
  const archives = join(state, 'archives');
  for (const parent of [join(state, 'lists'), archives]) mkdirSync(join(parent, 'partial'), { recursive: true });
  const settings = [
    `Dir::State::Lists=${state}/lists`,
    `Dir::Cache=${state}`,
    `Dir::Cache::Archives=${archives}`,
    // As on a system that has no package yet.
    'Dir::State::Status=/dev/null',
    'Debug::NoLocking=true',
  ];
  const apt = (...args: string[]) =>
    run('apt-get', ['-q', ...settings.flatMap((setting) => ['-o', setting]), ...args], { cwd: archives });

  await apt('update');
  const download = withDependencies ? ['install', '--download-only', '--no-install-recommends', '--yes'] : ['download'];
  await apt(...download, ...packages);
  for (const file of readdirSync(archives).filter((name) => name.endsWith('.deb')))
    await run('dpkg', ['-x', file, folder], { cwd: archives });
}

/** Where unpacked packages have their shared libraries, for LD_LIBRARY_PATH. */
export const librariesIn = (folder: string) =>
  ['lib', 'usr/lib'].flatMap((lib) =>
    ['x86_64', 'aarch64'].map((machine) => join(folder, lib, `${machine}-linux-gnu`)),
  );
