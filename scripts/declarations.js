import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

const CACHE = 'node_modules/.cache/declarations';
const EMIT = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck', '--rootDir', 'src'];

/** Writes the library's types. That is most of a build, and npm builds twice to install from git, so the last result is kept. */
export function emitDeclarations(folder) {
  const cached = join(CACHE, digestOfInputs());
  if (existsSync(cached)) return cpSync(cached, folder, { recursive: true });

  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...EMIT, '--outDir', folder], {
    stdio: 'inherit',
  });
  rmSync(CACHE, { recursive: true, force: true });
  // Moved into place whole, so that an interrupted build leaves nothing that looks complete.
  cpSync(folder, join(CACHE, 'draft'), { recursive: true });
  renameSync(join(CACHE, 'draft'), cached);
}

function digestOfInputs() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  // package.json gives the exact version of TypeScript and of every library that the source imports.
  const files = ['package.json', 'tsconfig.json', ...sources.filter((path) => statSync(path).isFile()).sort()];
  const contents = files.map((path) => [path, readFileSync(path, 'utf8')]);
  return createHash('sha256')
    .update(JSON.stringify([EMIT, contents]))
    .digest('hex');
}
