import { watch } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeStoreContract, listAll, openStore } from '../stores/contract.js';
import '../support/file-store.js';
import { scratchFolder, waitFor } from '../testbed/process.js';
import type { StoreServer } from '../testbed/store-server.js';

/** The folder as another program sees it. */
async function startFolder(): Promise<StoreServer> {
  const folder = scratchFolder('file-store');
  const get = (key: string) => readFile(join(folder, key), 'utf8').catch(() => undefined);
  async function put(key: string, value: string) {
    await writeFile(join(folder, '.draft'), value);
    await rename(join(folder, '.draft'), join(folder, key));
  }

  const changed: string[] = [];
  const watcher = watch(folder, (_, name) => changed.push(String(name)));
  const unsupported = () => Promise.reject(new Error('a folder has no server'));
  return {
    address: `file://${folder}`,
    port: 0,
    get,
    put,
    delete: (key) => rm(join(folder, key)),
    keys: () => readdir(folder),
    async addMappingName(key, application) {
      const lock = join(folder, `.${key}.lock`);
      await waitFor('the lock', () => mkdir(lock).then(() => true));
      await put(key, [await get(key), application].filter(Boolean).join());
      await rmdir(lock);
    },
    async writeCount() {
      // Changes are announced in order, so every earlier one has been counted when the marker's arrives.
      const marker = `.marker-${changed.length}`;
      await writeFile(join(folder, marker), '');
      await waitFor('the marker', () => changed.includes(marker));
      return changed.filter((name) => !name.startsWith('.')).length;
    },
    kill: unsupported,
    restart: unsupported,
    stop: async () => watcher.close(),
  };
}

describeStoreContract('the example file store', startFolder);

it('keeps any name inside its folder', async () => {
  const folder = scratchFolder('file-store');
  const { store } = openStore(`file://${folder}/center`);
  const record = { kind: 'app', application: '../a,b', revision: '..' } as const;
  await store.write(store.keyOf(record), '{}', undefined);
  expect(await listAll(store)).toMatchObject([{ record }]);
  await expect(store.write('../outside', '{}', undefined)).rejects.toMatchObject({ reason: 'InvalidKey' });
  expect(await readdir(folder)).toEqual(['center']);
});
