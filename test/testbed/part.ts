import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { onPath, removedAtExit } from './process.js';

/** A server or tool that the tests and the demo need, and how to get it from a package registry. */
export interface Part<Installed = unknown> {
  name: string;
  /** Why it cannot be had on this machine, with the mend; undefined when it can. */
  missing(): string | undefined;
  /** Fetches or builds it unless it is cached. */
  install(): Promise<Installed>;
  /** How a slow install is getting on. */
  progress?(): string | undefined;
}

/** For `describe.skipIf(lacks(zookeeper))`. The test command lists what was skipped and why. */
export function lacks(...parts: Part[]) {
  return parts.some((part) => part.missing());
}

const TOOLCHAINS = {
  go: 'Go 1.26 or later (https://go.dev/dl, or `brew install go`)',
  java: 'a JDK, 17 or later (`apt-get install default-jdk-headless`, or `brew install openjdk`)',
  javac: 'a JDK, 17 or later (`apt-get install default-jdk-headless`, or `brew install openjdk`)',
  mvn: 'Maven (`apt-get install maven`, or `brew install maven`)',
  cargo: 'Rust (https://rustup.rs)',
  openssl: 'OpenSSL (`apt-get install openssl`, or `brew install openssl`)',
};

export function missingToolchain(...programs: (keyof typeof TOOLCHAINS)[]) {
  const absent = programs.find((program) => !onPath(program));
  return absent && `${absent} is not on PATH; install ${TOOLCHAINS[absent]}`;
}

const cacheRoot = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dubbo-metadata-operator');

/** A folder in the per-user cache. `inputs` is everything that decides its content: versions, flags, sources. */
export function cacheEntry(name: string, ...inputs: string[]) {
  const folder = join(
    cacheRoot,
    `${name}-${createHash('sha256').update(inputs.join('\0')).digest('hex').slice(0, 12)}`,
  );
  let filling: Promise<string> | undefined;

  async function build(fill: (folder: string) => Promise<unknown>) {
    mkdirSync(cacheRoot, { recursive: true });
    const draft = removedAtExit(mkdtempSync(`${folder}.draft-`));
    try {
      await fill(draft);
      renameSync(draft, folder);
    } catch (error) {
      rmSync(draft, { recursive: true, force: true });
      // Another process may have finished the same entry first.
      if (!existsSync(folder)) throw error;
    }
    return folder;
  }

  return {
    folder,
    exists: () => existsSync(folder),
    /** Calls `fill` on an empty folder, which moves into place only when it succeeds. */
    ensure: async (fill: (folder: string) => Promise<unknown>) =>
      existsSync(folder) ? folder : (filling ??= build(fill)),
  };
}
