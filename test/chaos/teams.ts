import { setTimeout as delay } from 'node:timers/promises';
import { API_VERSION } from '../../src/api/group.js';
import { type KubeClient, MERGE_PATCH } from '../../src/kube/client.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { attempt, scratchFolder } from '../testbed/process.js';
import type { Center } from './centers.js';
import { createInstances, LIVE, type Release } from './instances.js';
import type { Random } from './random.js';

export const GRACE_PERIOD = '4s';

export interface Build {
  command: string;
  /** An earlier build takes neither the flag nor the field. */
  hasGracePeriod: boolean;
}

/** Teams that roll out applications on one center while a scheduled `prune` cleans up after them. */
export function createTeams(client: KubeClient, center: Center, build: Build, randomFor: (actor: string) => Random) {
  const instances = createInstances(center, randomFor('flaps'));
  const tally = { rollouts: 0, declared: 0, renames: 0, deletions: 0, prunes: 0, pruned: 0 };
  const [declaring, reporting] = [randomFor('declaring team'), randomFor('reporting team')];
  const cwd = scratchFolder('backups');
  const path = (name?: string) => pathOfKind('AppMetadata', LIVE, name);
  let made = 0;

  const releaseOf = (team: string, random: Random): Release => ({
    application: `${LIVE}-${team}-${center.name}`,
    revision: `r${++made}`,
    interfaceName: `${LIVE}.${team}.Api${random.below(2)}`,
    group: random.pick([undefined, undefined, 'east']),
  });

  /** The instance of the release before runs on beside each new one. */
  async function rollOut(signal: AbortSignal, random: Random, prepare: () => Promise<Release | undefined>) {
    const stops: (() => Promise<unknown>)[] = [];
    while (!signal.aborted) {
      const release = await prepare();
      if (release) {
        stops.push(await instances.start(release));
        tally.rollouts++;
        if (stops.length > 2) await stops.shift()!();
      }
      await delay(release ? 5000 + random.below(3000) : 300, undefined, { signal }).catch(() => undefined);
    }
    for (const stop of stops) await stop();
  }

  /** Its AppMetadata keeps no history, so only the registry stands between an old instance and the loss of its record. */
  function declare(signal: AbortSignal) {
    let current: string | undefined;
    async function change({ application, revision, interfaceName }: Release) {
      const services = [{ name: interfaceName, protocol: 'tri' }];
      const spec = {
        application,
        revision,
        services,
        registerMappings: true,
        revisionHistoryLimit: 0,
        centers: [center.name],
      };
      const [earlier, action] = [current, declaring.pick(['edit', 'rename', 'rename', 'recreate'])];
      if (earlier && action === 'edit')
        return client.request('PATCH', path(earlier), { body: { spec }, contentType: MERGE_PATCH });
      if (earlier && action === 'recreate') {
        current = undefined;
        await client.request('DELETE', path(earlier));
        tally.deletions++;
        await delay(declaring.below(2000));
      }
      const name = `${application}-${revision}`;
      await client.request('POST', path(), {
        body: { apiVersion: API_VERSION, kind: 'AppMetadata', metadata: { name }, spec },
      });
      current = name;
      if (earlier && action === 'rename') await client.request('DELETE', path(earlier)).then(() => tally.renames++);
    }
    return rollOut(signal, declaring, async () => {
      const release = releaseOf('declared', declaring);
      // The API server is down at times, and then the team tries again later.
      if (
        !(await change(release).then(
          () => true,
          () => false,
        ))
      )
        return undefined;
      while (!(await instances.isStored(release))) if (await delay(100, signal.aborted)) return undefined;
      tally.declared++;
      return release;
    });
  }

  /** Its providers write their own records, once. */
  function report(signal: AbortSignal) {
    const { server, layout } = center;
    return rollOut(signal, reporting, async () => {
      const release = releaseOf('reported', reporting);
      const { application: app, revision, interfaceName: name } = release;
      const services = { [`${name}:tri`]: { name, protocol: 'tri', path: name, params: {} } };
      await center.alone(async () => {
        await server.put(layout.app(app, revision), JSON.stringify({ app, revision, services }));
        await server.addMappingName(layout.mapping(name), app);
      });
      return release;
    });
  }

  async function prune(signal: AbortSignal) {
    const grace = build.hasGracePeriod ? [`--grace-period=${GRACE_PERIOD}`] : [];
    const args = [build.command, 'prune', `--address=${center.address}`, '--yes', '--output=json', ...grace];
    while (!signal.aborted) {
      // It fails during a fault of the store, and then prints nothing.
      const { stdout } = await attempt(process.execPath, args, { cwd });
      tally.prunes++;
      tally.pruned += JSON.parse(stdout || '{}').summary?.Removed ?? 0;
      await delay(2000, undefined, { signal }).catch(() => undefined);
    }
  }

  return {
    tally: () => ({ ...tally, ...instances.tally }),
    violations: () => [...instances.violations],
    /** When it resolves, every instance has stopped. */
    async work(signal: AbortSignal) {
      const actors = [declare, report, prune, instances.keepFlapping, instances.keepChecking];
      await Promise.all(actors.map((actor) => actor(signal)));
    },
    /** With no instance left, deleting the resources must take all that they wrote: a hold is not for ever. */
    async leftovers() {
      await client.request('DELETE', path());
      const { items } = await client.request<{ items }>('GET', path());
      const keys = (await center.server.keys()).filter((key) => key.includes(`${LIVE}-declared`));
      return [
        ...items.map(({ metadata, status }) => `stuck finalizer: ${metadata.name} ${status.conditions?.[0].message}`),
        ...keys.map((key) => `leaked record: ${key} (in ${center.name})`),
      ];
    },
  };
}
