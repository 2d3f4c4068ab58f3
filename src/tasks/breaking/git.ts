import { execFile } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, posix } from 'node:path';
import { InputError, messageOf } from '../../support/errors.js';
import { STANDARD_INPUT } from '../../support/text-file.js';

const PREFIX = 'git:';

interface OldSide {
  readonly counterparts?: readonly string[];
  readonly mayLack?: boolean | undefined;
}

interface Target {
  /** Where git is asked. */
  readonly folder: string;
  /** From the top of the repository, or from `folder` if it starts with a dot and a slash. */
  readonly name: string;
  readonly shown: string;
}

/** Writes the files of git revisions to temporary folders. The repository's own index and files are not touched. */
export class Revisions {
  /** Each folder's revision. */
  readonly #folders = new Map<string, string>();

  /**
   * The paths to read. One that is on disk stays as it is. Anything else is `REVISION:PATH` as git reads it, or a
   * revision alone, which stands for each of the counterparts in that revision.
   */
  async resolve(sides: readonly string[], { counterparts = [], mayLack }: OldSide = {}): Promise<string[]> {
    const paths = sides.filter((side) => side === STANDARD_INPUT || existsSync(side));
    for (const side of sides.filter((each) => !paths.includes(each))) {
      const { revision, path } = split(side);
      const targets = path === undefined ? counterparts.map(targetOf) : [{ folder: '.', name: path, shown: path }];
      if (targets.length === 0) throw new InputError(`cannot read ${side}: no such file or directory`);
      for (const target of targets) {
        const found = await this.#checkOut(side, revision, target);
        if (found !== undefined) paths.push(found);
        else if (!mayLack)
          throw new InputError(`the revision ${revision} has no ${target.shown}; if it is new, give --allow-new`);
      }
    }
    return paths;
  }

  holds(path: string): boolean {
    return this.describe(path) !== path;
  }

  async #checkOut(side: string, revision: string, { folder, name }: Target): Promise<string | undefined> {
    const tree = await git(folder, ['rev-parse', '--verify', '--end-of-options', `${revision}^{tree}`]).catch(
      (error: unknown) => {
        throw new InputError(
          `${side} is no file or folder, and ${revision} is no git revision (${messageOf(error)}); a shallow clone must fetch it first`,
        );
      },
    );
    const [top = '', prefix = ''] = (await git(folder, ['rev-parse', '--show-toplevel', '--show-prefix'])).split('\n');
    const inTree = /^\.\.?(\/|$)/.test(name) ? posix.join(prefix, name) : posix.join('.', name);

    const scratch = await mkdtemp(join(tmpdir(), 'dubbo-metadata-'));
    const files = join(scratch, 'files');
    this.#folders.set(scratch, revision);
    const env = { GIT_INDEX_FILE: join(scratch, 'index') };
    await git(top, ['read-tree', tree.trim()], { env });
    const wanted = await git(top, ['ls-files', '-z', '--', `:(literal)${inTree}`], { env });
    if (wanted === '') return undefined;
    // A .proto may import from anywhere in the repository.
    const imports = wanted.includes('.proto\0') ? await git(top, ['ls-files', '-z', '--', '*.proto'], { env }) : '';
    await git(top, ['checkout-index', '--force', '-z', '--stdin', `--prefix=${files}/`], {
      env,
      input: wanted + imports,
    });
    return join(files, inTree);
  }

  /** With `REVISION:PATH` in place of the temporary files. */
  describe(text: string): string {
    return [...this.#folders].reduce(
      (all, [folder, revision]) => all.replaceAll(`${folder}/files/`, () => `${revision}:`),
      text,
    );
  }

  async close(): Promise<void> {
    for (const folder of this.#folders.keys()) await rm(folder, { recursive: true, force: true });
  }
}

function split(side: string): { revision: string; path?: string } {
  const [revision = '', ...path] = (side.startsWith(PREFIX) ? side.slice(PREFIX.length) : side).split(':');
  return { revision, ...(path.length > 0 && { path: path.join(':') }) };
}

/** Git is asked in the counterpart's own folder, so the command works from outside the repository too. */
function targetOf(shown: string): Target {
  if (!existsSync(shown)) return { folder: '.', name: split(shown).path ?? shown, shown };
  if (statSync(shown).isDirectory()) return { folder: shown, name: '.', shown };
  return { folder: dirname(shown), name: `./${basename(shown)}`, shown };
}

function git(
  cwd: string,
  args: string[],
  { env, input }: { env?: NodeJS.ProcessEnv; input?: string } = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: Infinity };
    const child = execFile('git', args, options, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else
        reject(
          new InputError(
            error.code === 'ENOENT' ? 'git is not installed' : `git: ${stderr.trim().replace(/^fatal: /, '')}`,
          ),
        );
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}
