import { jvmFlags } from '../testbed/dubbo.js';
import { javaProgram } from '../testbed/java-program.js';
import { run } from '../testbed/process.js';

export const dubbo27 = javaProgram('Dubbo 2.7.18', new URL('dubbo-2.7', import.meta.url), [
  'org.apache.dubbo:dubbo:2.7.18',
  'org.apache.curator:curator-recipes:5.9.0',
]);

/**
 * Has Dubbo 2.7.18 store definitions of the application `people`, version 1.0 and group `crm`, in a ZooKeeper. It orders
 * types by the hash codes of their classes, and each `hashing` is one of the JVM's ways to give those.
 */
export async function storeByDubbo27(address: string, classes: string[], hashing: 'random' | 'sequence') {
  const flags = [
    ...jvmFlags(),
    '--add-opens=java.base/java.lang=ALL-UNNAMED',
    '-XX:+UnlockExperimentalVMOptions',
    `-XX:hashCode=${hashing === 'random' ? 5 : 3}`,
  ];
  await run('java', [
    ...flags,
    '-cp',
    await dubbo27.install(),
    'testbed.Definitions',
    address,
    '1.0',
    'crm',
    ...classes,
  ]);
}
