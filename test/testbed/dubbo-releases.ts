import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mavenJars } from './maven.js';
import { cacheEntry, missingToolchain, type Part } from './part.js';
import { run, scratchFolder } from './process.js';

export type DubboVersion = '3.3.7' | '3.2.19';

const CLIENTS = [
  'org.apache.curator:curator-x-discovery:5.9.0',
  'com.alibaba.nacos:nacos-client:3.2.1',
  'redis.clients:jedis:5.2.0',
  'org.slf4j:slf4j-simple:1.7.36',
];

const JAR = 'shop-2.0.jar';

const sourceFolder = fileURLToPath(new URL('../dubbo/java', import.meta.url));
const sources = readdirSync(sourceFolder, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.java'))
  .sort()
  .map((file) => join(sourceFolder, file));

/** The programs of test/dubbo/java, compiled against one release. Installs to a class path. */
function release(version: DubboVersion, ...extras: string[]): Part<string> {
  const coordinates = ['org.slf4j:slf4j-api:1.7.36', `org.apache.dubbo:dubbo:${version}`, ...CLIENTS, ...extras];
  const jars = mavenJars(`Dubbo ${version} jars`, coordinates);
  const entry = cacheEntry(
    `dubbo-${version}`,
    JAR,
    ...coordinates,
    ...sources.map((file) => readFileSync(file, 'utf8')),
  );

  // A jar, since Dubbo stores where an interface was loaded from, and of a jar only its name.
  async function compile(folder: string, libraries: string) {
    const classes = scratchFolder('javac');
    const options = ['-J-XX:TieredStopAtLevel=1', '--release', '17', '-encoding', 'UTF-8', '-proc:none'];
    await run('javac', [...options, '-cp', libraries, '-d', classes, ...sources]);
    await run('jar', ['--create', '--file', join(folder, JAR), '-C', classes, '.']);
  }

  return {
    name: `Dubbo ${version}`,
    missing: () => jars.missing() ?? (entry.exists() ? undefined : missingToolchain('javac')),
    async install() {
      const libraries = await jars.install();
      return join(await entry.ensure((folder) => compile(folder, libraries)), JAR) + delimiter + libraries;
    },
  };
}

export const dubboReleases = {
  '3.3.7': release('3.3.7'),
  // Its `tri` protocol needs protobuf without depending on it.
  '3.2.19': release('3.2.19', 'com.google.protobuf:protobuf-java:3.25.4'),
};
