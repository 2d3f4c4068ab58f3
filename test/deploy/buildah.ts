import { cpSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inCheckout } from '../install/helm.js';
import { imageNode, imageNodeVersion } from '../testbed/image-node.js';
import { onPath, run, scratchFolder, startProcess } from '../testbed/process.js';
import { debianRoot } from './tools.js';

const IN_A_CHROOT = '--isolation=chroot';
/** A command outlives a Buildah that is killed, but not the PID namespace that they share. */
const ENDS_WHOLE = ['--pid', '--mount-proc', '--kill-child'];

/** Builds the Dockerfile with Buildah, in a storage of its own, and makes a container of the image. */
export async function buildImage() {
  const storage = scratchFolder('buildah');
  const ownStorage = [`--root=${storage}/root`, `--runroot=${storage}/run`, '--storage-driver=vfs'];
  const buildah = async (...args: string[]) => (await run('buildah', [...ownStorage, ...args])).trim();

  const base = await buildah('from', 'scratch');
  await fillLikeNodeImage(await buildah('mount', base));
  await buildah('config', '--env=PATH=/usr/local/bin:/usr/bin:/bin', base);
  await buildah('commit', '--rm', base, `docker.io/library/node:${imageNodeVersion}-slim`);

  // `npm ci` takes every package from the cache that installing this checkout has filled.
  const npmSetting = async (name: string) => (await run('npm', ['config', 'get', name])).trim();
  writeFileSync(join(storage, 'npmrc'), `offline=true\nregistry=${await npmSetting('registry')}\n`);
  const mounts = [`--volume=${await npmSetting('cache')}:/root/.npm`, `--volume=${storage}/npmrc:/root/.npmrc:ro`];
  await buildah('build', '--pull=never', IN_A_CHROOT, ...mounts, '--tag=operator', inCheckout(''));

  const container = await buildah('from', '--pull=never', 'operator');
  return {
    config: JSON.parse(await buildah('inspect', '--type=image', 'operator')).OCIv1.config,
    /** Starts a command in the container as the image's user. `options` are those of `buildah run`. */
    start: (command: string[], options: string[] = []) =>
      startProcess('unshare', [
        ...ENDS_WHOLE,
        'buildah',
        ...ownStorage,
        'run',
        IN_A_CHROOT,
        ...options,
        container,
        '--',
        ...command,
      ]),
  };
}

/** No package registry serves `node:VERSION-slim`. This stands in for it: Debian, that Node, and npm where it is there. */
async function fillLikeNodeImage(root: string) {
  const asTheyAre = { recursive: true, verbatimSymlinks: true };
  cpSync(await debianRoot.install(), root, asTheyAre);
  const [bin, npm] = [join(root, 'usr/local/bin'), 'lib/node_modules/npm'];
  mkdirSync(bin, { recursive: true });
  cpSync(await imageNode.install(), join(bin, 'node'));
  cpSync(dirname(dirname(realpathSync(onPath('npm')!))), join(root, 'usr/local', npm), asTheyAre);
  symlinkSync(`../${npm}/bin/npm-cli.js`, join(bin, 'npm'));
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\nnode:x:1000:1000::/home/node:/bin/sh\n');
  writeFileSync(join(root, 'etc/group'), 'root:x:0:\nnode:x:1000:\n');
}
