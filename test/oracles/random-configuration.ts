import { stringify } from 'yaml';
import type { Random } from '../chaos/random.js';

type Options = Record<string, string>;

export interface Configuration {
  springBoot: boolean;
  files: Record<string, string>;
  systemProperties: Options;
}

/** A configuration on which Dubbo starts, where every value is distinct so that a comparison shows which one won. */
export function randomConfiguration(random: Random, springBoot: boolean): Configuration {
  let drawn = 0;
  const unique = (stem: string) => `${stem}${++drawn}`;
  const chance = (percent: number) => random.below(100) < percent;
  const some = (percent: number, options: Options) =>
    Object.fromEntries(Object.entries(options).filter(() => chance(percent)));
  const pairs = (options: Options, joiner: string) => Object.entries(options).map((pair) => pair.join(joiner));
  const server = () => `${unique('host')}.test:${1000 + drawn}`;
  const placing = (): Options => ({
    group: unique('group'),
    namespace: unique('space'),
    rootPath: unique('/root'),
    'nacos.group': unique('naming'),
    timeout: unique('5'),
  });
  const credentials = (): Options => ({ username: unique('user'), password: unique('secret') });

  function address(scheme: string, mayList: boolean): Options {
    const bare = chance(20);
    const prefix = bare ? '' : `${scheme}://`;
    if (mayList && chance(15)) {
      const query = () => (chance(50) ? `?${[...pairs(some(40, placing()), '='), 'session=9'].join('&')}` : '');
      const list = `${prefix}${server()}${query()}|${prefix}${server()}${query()}`;
      // With a `protocol`, Dubbo tries to read the whole list as its config center's address, and fails.
      const known = (bare || chance(50)) && { protocol: scheme, 'use-as-config-center': 'false' };
      return {
        address: list,
        ...known,
        ...(scheme !== 'consul' && chance(30) && { 'use-as-metadata-center': 'true' }),
      };
    }
    const user = !bare && chance(15) ? `${unique('user')}:${unique('secret')}@` : '';
    const query = pairs({ ...some(30, { ...placing(), backup: server() }), ...(chance(10) && credentials()) }, '=');
    const servers = chance(15) && query.length === 0 ? `${server()},${server()}` : server();
    const text = `${prefix}${user}${servers}${query.length > 0 ? `?${query.join('&')}` : ''}`;
    return { address: text, ...(bare && { protocol: scheme }), ...some(10, { port: unique('7') }) };
  }

  function beside(): Options {
    const parameters = some(25, placing());
    const list = pairs(some(50, placing()), ':').map((pair) => `{${pair}}`);
    return {
      ...some(30, { group: unique('group'), timeout: unique('6') }),
      ...(chance(20) && credentials()),
      ...Object.fromEntries(Object.entries(parameters).map(([name, value]) => [`parameters.${name}`, value])),
      ...(list.length > 0 && chance(10) && { parameters: `[${list.join(',')}]` }),
    };
  }

  const registry = (): Options => ({
    ...(chance(5) ? { address: 'N/A' } : address(random.pick(['zookeeper', 'nacos', 'nacos', 'consul']), true)),
    ...beside(),
    ...some(20, {
      default: random.pick(['true', 'false']),
      'use-as-metadata-center': 'false',
      'use-as-config-center': 'false',
      namespace: unique('unread'),
    }),
  });
  const report = (): Options => ({
    ...(chance(50) && address(random.pick(['zookeeper', 'nacos', 'redis']), false)),
    ...beside(),
  });
  const configCenter = (): Options => ({
    ...address(random.pick(['zookeeper', 'nacos']), false),
    ...beside(),
    ...some(40, { namespace: unique('space') }),
  });

  const ids = random.shuffled(['a', 'b', 'east', 'west', 'main']);
  const sections = {
    ...(chance(50) && { 'dubbo.registry': registry() }),
    ...Object.fromEntries(
      ids.slice(0, random.pick([0, 0, 1, 2, 2, 3])).map((id) => [`dubbo.registries.${id}`, registry()]),
    ),
    ...(chance(55) && { 'dubbo.metadata-report': report() }),
    ...Object.fromEntries(
      ids.slice(0, random.pick([0, 0, 0, 0, 0, 1, 2])).map((id) => [`dubbo.metadata-reports.${id}`, report()]),
    ),
    ...(chance(15) && { 'dubbo.config-center': configCenter() }),
  };

  // Each value goes into the file as it is, or by way of a placeholder, or is replaced from a higher source.
  const [base, profile, systemProperties]: Options[] = [{}, {}, {}];
  for (const [prefix, options] of Object.entries(sections)) {
    for (const [option, value] of Object.entries(options)) {
      const name = `${prefix}.${option}`;
      const ways = [
        () => Object.assign(base, { [name]: 'replaced' }) && Object.assign(systemProperties, { [name]: value }),
        () => Object.assign(base, { [name]: `\${${unique('my.value')}}`, [`my.value${drawn}`]: value }),
        () => Object.assign(base, { [name]: `\${${name.toUpperCase().replace(/\W/g, '_')}:${value}}` }),
        () => Object.assign(base, { [name]: `\${${unique('my.some-value')}}`, [`my.someValue${drawn}`]: value }),
        () => Object.assign(base, { [name]: 'replaced' }) && Object.assign(profile, { [name]: value }),
      ];
      // On its own, Dubbo knows only the plain placeholder, and only in an option that holds text.
      const known = springBoot ? ways.length : /^(address|protocol|group|username|password)$/.test(option) ? 2 : 1;
      if (option !== 'parameters' && chance(20)) random.pick(ways.slice(0, known))();
      else base[name] = value;
    }
  }

  const lines = (options: Options) => pairs(options, '=').join('\n');
  if (!springBoot) return { springBoot, files: { 'dubbo.properties': lines(base) }, systemProperties };
  base['spring.profiles.active'] = 'prod';
  const main = chance(50) ? { 'application.yml': stringify(base) } : { 'application.properties': lines(base) };
  return { springBoot, files: { ...main, 'application-prod.properties': lines(profile) }, systemProperties };
}
