import { cpSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt, onPath, scratchFolder } from '../testbed/process.js';
import { commandFolder } from './command.js';

/** A copy of examples/review, and a shell in it that has `dubbo-metadata` and none of the user's git or Dubbo settings. */
export function reviewExample() {
  const folder = scratchFolder('review');
  cpSync(fileURLToPath(new URL('../../examples/review', import.meta.url)), folder, { recursive: true });
  // These run for too short a time to gain from the optimising compiler.
  const quick = (tool: string) => [onPath(tool)!, '-J-XX:TieredStopAtLevel=1', '-J-XX:+UseSerialGC'];
  const commands = commandFolder({ javac: quick('javac'), jar: quick('jar') });
  const settings = { ...OWN_GIT, PATH: commands + delimiter + process.env.PATH, DUBBO_METADATA_ADDRESS: '' };

  /** Gives standard output and standard error together, as a terminal would. */
  async function shell(script: string, env: NodeJS.ProcessEnv = {}) {
    const options = { cwd: folder, env: { ...settings, ...env } };
    const { status, stdout } = await attempt('sh', ['-ec', `exec 2>&1\n${script}`], options);
    return { status, output: stdout };
  }
  return { folder, shell };
}

export const OWN_GIT = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'example',
  GIT_AUTHOR_EMAIL: 'example@example.com',
  GIT_COMMITTER_NAME: 'example',
  GIT_COMMITTER_EMAIL: 'example@example.com',
  // A hook that runs the tests sets these to the repository of this project.
  GIT_DIR: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_WORK_TREE: undefined,
};
