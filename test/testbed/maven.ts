import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheEntry, missingToolchain, type Part } from './part.js';
import { run } from './process.js';

// Maven's local repository is not safe for two writers, so downloads take turns.
let turn: Promise<unknown> = Promise.resolve();

/** The jars of `group:artifact:version[:type:classifier]` coordinates and all that they depend on. Installs to a class path. */
export function mavenJars(name: string, coordinates: string[]): Part<string> {
  const entry = cacheEntry(name.toLowerCase().replaceAll(' ', '-'), ...coordinates);

  async function download(folder: string) {
    const pom = join(folder, 'pom.xml');
    writeFileSync(pom, pomOf(coordinates));
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
    const args = ['-B', '-q', '-f', pom, goal, '-DincludeScope=runtime', `-DoutputDirectory=${folder}`];
    await (turn = turn.catch(() => undefined).then(() => run('mvn', args)));
    rmSync(pom);
  }

  return {
    name,
    missing: () => (entry.exists() ? missingToolchain('java') : missingToolchain('java', 'mvn')),
    install: async () => join(await entry.ensure(download), '*'),
  };
}

function pomOf(coordinates: string[]) {
  const dependencies = coordinates
    .map((coordinate) => coordinate.split(':'))
    .map(
      ([group, artifact, version, type = 'jar', classifier = '']) =>
        `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>
        <type>${type}</type><classifier>${classifier}</classifier></dependency>`,
    );
  return `<project><modelVersion>4.0.0</modelVersion>
    <groupId>testbed</groupId><artifactId>jars</artifactId><version>0</version>
    <dependencies>${dependencies.join('')}</dependencies></project>`;
}
