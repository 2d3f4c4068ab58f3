import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { type Address, formatEndpoint } from '../../src/dubbo/address.js';
import { configCenters } from '../../src/dubbo/config/config-center.js';
import { configuredRegistries } from '../../src/dubbo/config/registries.js';
import { Settings } from '../../src/dubbo/config/settings.js';
import { localLayers } from '../../src/tasks/center/config.js';
import type { CenterSource } from '../../src/tasks/center/options.js';
import { resolveCenter } from '../../src/tasks/center/resolve.js';
import { seededRandom } from '../chaos/random.js';
import { configurationOracle, type Place, type Places, placesByDubbo } from '../oracles/configuration.js';
import { randomConfiguration } from '../oracles/random-configuration.js';
import { folderWith } from '../support/command.js';
import { lacks } from '../testbed/part.js';

/** For a longer search: CONFIG_SEED=other CONFIG_CASES=2000. */
const SEED = process.env.CONFIG_SEED ?? '20880';
const CASES = Number(process.env.CONFIG_CASES ?? 120);

const COMPARED = ['group', 'namespace', 'rootPath', 'nacos.group', 'timeout'];

function summary({ scheme, servers, username, password, parameters }: Place, compared = COMPARED) {
  // Dubbo's Redis store reads no user name, and its Nacos store falls back on the parameters.
  const user = scheme === 'redis' ? '' : (username ?? parameters.username ?? '');
  const query = compared.flatMap((name) => (parameters[name] ? `${name}=${parameters[name]}` : []));
  const distinctServers = [...new Set(servers.split(','))].join(',');
  return `${scheme}://${user}:${password ?? parameters.password ?? ''}@${distinctServers}?${query.join('&')}`;
}

const placeOf = (address: Address): Place => ({ ...address, servers: address.endpoints.map(formatEndpoint).join(',') });

const summaries = (places: Place[], compared?: string[]) => places.map((place) => summary(place, compared)).sort();

const settingsOf = async (source: CenterSource) => new Settings(Object.values(await localLayers(source, {})).flat());

/** As a user finds them: the refusal names the ids. One that we say Dubbo does not have is left out. */
async function ourCenters(source: CenterSource): Promise<Place[]> {
  try {
    const { address, notes } = await resolveCenter(source, {});
    return notes!.some((note) => note.startsWith('Dubbo 3.3 has no center')) ? [] : [placeOf(address)];
  } catch (error) {
    const { message } = error as Error;
    if (message.startsWith('no metadata center is configured')) return [];
    const [, ids] = /several metadata centers; give --config-id with one of (.*)/.exec(message) ?? [];
    if (!ids) throw error;
    return (await Promise.all(ids.split(', ').map((configId) => ourCenters({ ...source, configId })))).flat();
  }
}

describe.skipIf(lacks(configurationOracle))('on seeded configurations, --config leads where Dubbo 3.3.7 goes', () => {
  const cases = Array.from({ length: CASES }, (_, index) => {
    const configuration = randomConfiguration(seededRandom(`${SEED} ${index}`), index % 3 === 0);
    const file = join(folderWith(configuration.files), Object.keys(configuration.files)[0]);
    const set = Object.entries(configuration.systemProperties).map((pair) => pair.join('='));
    return { ...configuration, index, file, source: { config: [file], set, skipConfigCenter: true } };
  });
  let answers: Awaited<ReturnType<typeof placesByDubbo>>;
  beforeAll(async () => {
    answers = await placesByDubbo(cases);
  }, CASES * 2000);

  describe.each([
    ['under Spring Boot', true],
    ['from dubbo.properties', false],
  ])('%s', (_, underSpringBoot) => {
    async function compare(kind: keyof Places, ours: (source: CenterSource) => Promise<Place[]>, compared?: string[]) {
      const own = cases.filter(({ springBoot }) => springBoot === underSpringBoot);
      let found = 0;
      for (const { index, source, files } of own) {
        const answer = answers[index];
        const shown = [`case ${index}`, ...Object.values(files), ...source.set].join('\n');
        // It has options for a center, no address and no registry to stand in.
        if ('error' in answer) {
          expect.soft(answer.error, shown).toContain('none of them is valid');
          expect.soft(await ourCenters(source), shown).toEqual([]);
          continue;
        }
        expect.soft(summaries(await ours(source), compared), shown).toEqual(summaries(answer[kind], compared));
        if (answer[kind].length > 0) found++;
      }
      expect(found).toBeGreaterThan(own.length / 3);
    }

    it('has the same metadata centers', () => compare('centers', ourCenters));

    it('has the same registries', () =>
      compare('registries', async (source) =>
        configuredRegistries(await settingsOf(source)).map((registry) =>
          'address' in registry ? placeOf(registry.address) : expect.fail(registry.unresolved),
        ),
      ));

    it('has the same config centers', () =>
      compare(
        'configCenters',
        async (source) =>
          configCenters(await settingsOf(source))
            .map((choice) => choice.locate())
            .filter(({ address }) => address.scheme !== 'consul')
            .map(({ address, namespace, files }) => ({
              ...placeOf(address),
              parameters: { namespace, group: files.at(-1)!.group },
            })),
        ['group', 'namespace'],
      ));
  });
});
