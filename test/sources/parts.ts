import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { javaProgram } from '../testbed/java-program.js';
import { mavenJars } from '../testbed/maven.js';
import { cacheEntry, missingToolchain, type Part } from '../testbed/part.js';
import { run, scratchFolder } from '../testbed/process.js';

export const PUBLIC_JARS = [
  'org.apache.dubbo:dubbo:3.3.7',
  'org.apache.dubbo.extensions:dubbo-mock-api:3.0.0',
  'com.xuxueli:xxl-job-core:2.4.1',
  'com.github.binarywang:weixin-java-pay:4.6.0',
  'org.keycloak:keycloak-admin-client:26.0.12',
];

const PROTOBUF = '3.25.4';

/** Awkward interfaces, the public jars, and the program that asks Dubbo about them. */
export const interfaces = javaProgram('Interfaces', new URL('fixtures/interfaces', import.meta.url), PUBLIC_JARS);

export const bootApplication = javaProgram('Boot application', new URL('fixtures/boot', import.meta.url), [
  'org.springframework.boot:spring-boot-starter:2.7.18',
  'org.springframework.boot:spring-boot-loader:2.7.18',
  'org.apache.dubbo:dubbo-spring-boot-starter:3.3.7',
  'org.apache.curator:curator-x-discovery:5.9.0',
]);

export const protoFolder = fileURLToPath(new URL('fixtures/proto', import.meta.url));

const protos = readdirSync(protoFolder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.proto'))
  .sort();
const platform = `${process.platform === 'darwin' ? 'osx' : 'linux'}-${process.arch === 'arm64' ? 'aarch_64' : 'x86_64'}`;
const PROTO_TOOLS = [
  `com.google.protobuf:protobuf-java:${PROTOBUF}`,
  `com.google.protobuf:protoc:${PROTOBUF}:exe:${platform}`,
  'org.apache.dubbo:dubbo-compiler:3.3.1',
];
const protoTools = mavenJars('Proto compilers', PROTO_TOOLS);
const stubs = cacheEntry(
  'proto-stubs',
  ...PROTO_TOOLS,
  ...protos.map((name) => readFileSync(join(protoFolder, name), 'utf8')),
);

/** What protoc and Dubbo's plug-in make of fixtures/proto. Installs to a folder with stubs.jar and protobuf.jar. */
export const protoStubs: Part<string> = {
  name: 'Proto stubs',
  missing: () => (stubs.exists() ? undefined : (protoTools.missing() ?? missingToolchain('javac'))),
  install: () => stubs.ensure(compileProtos),
};

async function compileProtos(folder: string) {
  const [tools, libraries] = await Promise.all([protoTools.install(), interfaces.install()]);
  const work = scratchFolder('protoc');
  const [protoc, plugin] = [join(work, 'protoc'), join(work, 'plugin')];
  cpSync(join(dirname(tools), `protoc-${PROTOBUF}-${platform}.exe`), protoc);
  writeFileSync(
    plugin,
    '#!/bin/sh\nexec java -XX:TieredStopAtLevel=1 org.apache.dubbo.gen.tri.Dubbo3TripleGenerator\n',
  );
  for (const program of [protoc, plugin]) chmodSync(program, 0o755);
  // Dubbo brings protobuf 4. This jar also has the standard .proto files.
  const protobuf = join(folder, 'protobuf.jar');
  cpSync(join(dirname(tools), `protobuf-java-${PROTOBUF}.jar`), protobuf);
  await run('jar', ['--extract', '--file', protobuf, 'google'], { cwd: work });

  const options = [`--plugin=protoc-gen-tri=${plugin}`, `--java_out=${work}`, `--tri_out=${work}`];
  await run(protoc, [...options, '-I', protoFolder, '-I', work, ...protos], { env: { CLASSPATH: tools } });
  // Only the interfaces and messages matter, and the rest of the stub is for an older Dubbo.
  const sources = readdirSync(work, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /(?<!Triple)\.java$/.test(name),
  );
  await run(
    'javac',
    ['-J-XX:TieredStopAtLevel=1', '-proc:none', '-cp', protobuf + delimiter + libraries, '-d', 'classes', ...sources],
    {
      cwd: work,
    },
  );
  await run('jar', ['--create', '--file', join(folder, 'stubs.jar'), '-C', join(work, 'classes'), '.']);
}

/** One jar among the dependencies of a `javaProgram`. */
export function libraryOf(classPath: string, name: string) {
  return join(dirname(classPath.split(delimiter)[1]), `${name}.jar`);
}

export const sourceParts = [interfaces, bootApplication, protoStubs];
