import { jvmFlags, PROVIDER_HOST } from '../testbed/dubbo.js';
import { freePort, startProcess } from '../testbed/process.js';

/** What a deployment of fixtures/boot sets, for `java` and for `generate` alike. */
export const DEPLOYMENT = { 'spring.profiles.active': 'prod', 'orders.version': '2.0' };

/** Runs a Boot jar on loopback, and resolves once it has started. It reports to every one of `centers`. */
export async function startBootJar(jar: string, registry: string, centers: string[]) {
  const properties = {
    ...DEPLOYMENT,
    'dubbo.registry.address': registry,
    'dubbo.registry.use-as-metadata-center': false,
    'dubbo.registry.use-as-config-center': false,
    ...Object.fromEntries(centers.map((center, index) => [`dubbo.metadata-reports.c${index}.address`, center])),
    'dubbo.protocol.name': 'dubbo',
    'dubbo.protocol.host': PROVIDER_HOST,
    'dubbo.protocol.port': await freePort(),
    'logging.level.root': 'error',
  };
  const settings = Object.entries(properties).map(([name, value]) => `--${name}=${value}`);
  const jvm = startProcess('java', [...jvmFlags(), '-jar', jar, ...settings]);
  await jvm.waitUntil('the application to start', () => jvm.output().includes('The shop is open'), 170_000);
  return jvm;
}
