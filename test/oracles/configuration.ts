import { jvmFlags } from '../testbed/dubbo.js';
import { javaProgram } from '../testbed/java-program.js';
import { run } from '../testbed/process.js';

export const configurationOracle = javaProgram('Dubbo under Spring Boot', new URL('configuration', import.meta.url), [
  'org.apache.dubbo:dubbo-spring-boot-starter:3.3.7',
  'org.springframework.boot:spring-boot-starter:2.7.18',
]);

export interface Start {
  /** Otherwise the file is Dubbo's own `dubbo.properties`. */
  springBoot: boolean;
  file: string;
  systemProperties: Record<string, string>;
}

export interface Place {
  scheme: string;
  /** `host:port,host:port` */
  servers: string;
  username?: string;
  password?: string;
  parameters: Record<string, string>;
}

export type Places = Record<'centers' | 'registries' | 'configCenters', Place[]>;

/** Where Dubbo 3.3.7 goes on each configuration, or why it does not start. One JVM takes them all, and connects to nothing. */
export async function placesByDubbo(starts: Start[]): Promise<(Places | { error: string })[]> {
  const flags = [...jvmFlags(), '-Ddubbo.application.name=shop', '-Dlogging.level.root=off'];
  const input = starts.map((start) => `${JSON.stringify(start)}\n`).join('');
  const output = await run('java', [...flags, '-cp', await configurationOracle.install(), 'testbed.Configurations'], {
    input,
  });
  return output.split('\n').flatMap((line) => (line.startsWith('{') ? [JSON.parse(line)] : []));
}
