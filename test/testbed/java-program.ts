import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mavenJars } from './maven.js';
import { cacheEntry, missingToolchain, type Part } from './part.js';
import { run, scratchFolder } from './process.js';

const JAR = 'shop-2.0.jar';

/** The sources and resources in a folder, compiled against Maven coordinates. Installs to a class path. */
export function javaProgram(name: string, sourceFolder: URL, coordinates: string[]): Part<string> {
  const root = fileURLToPath(sourceFolder);
  const files = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
  const sources = files.filter((file) => file.endsWith('.java'));
  const jars = mavenJars(`${name} jars`, coordinates);
  const contents = files.map((file) => readFileSync(file, 'utf8'));
  const entry = cacheEntry(name.toLowerCase().replaceAll(' ', '-'), JAR, ...coordinates, ...contents);

  // A jar, since Dubbo stores where an interface was loaded from, and of a jar only its name.
  async function compile(folder: string, libraries: string) {
    const classes = scratchFolder('javac');
    const options = ['-J-XX:TieredStopAtLevel=1', '--release', '17', '-encoding', 'UTF-8', '-proc:none'];
    await run('javac', [...options, '-cp', libraries, '-d', classes, ...sources]);
    for (const file of files) if (!sources.includes(file)) cpSync(file, join(classes, relative(root, file)));
    await run('jar', ['--create', '--file', join(folder, JAR), '-C', classes, '.']);
  }

  return {
    name,
    missing: () => jars.missing() ?? (entry.exists() ? undefined : missingToolchain('javac')),
    async install() {
      const libraries = await jars.install();
      return join(await entry.ensure((folder) => compile(folder, libraries)), JAR) + delimiter + libraries;
    },
  };
}
