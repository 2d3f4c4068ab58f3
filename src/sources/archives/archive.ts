/** Files by name: a jar, a folder, or a folder inside either. */
export interface Archive {
  /** As shown in messages: `shop.jar!/BOOT-INF/lib/api.jar`. */
  readonly label: string;
  /** The last part of the path, if it is a jar. */
  readonly jarName?: string | undefined;
  /** Every file, with `/` between folders. */
  readonly names: ReadonlySet<string>;
  /** Takes one of `names`. Throws an `InputError` for a file that is damaged or past a limit. */
  read(name: string): Buffer;
  /** Opens one of `names` as a jar. */
  openJar(name: string): Archive;
}

/** The files below `folder`, which ends with a slash. */
export function below(archive: Archive, folder: string): Archive {
  const names = [...archive.names].filter((name) => name.startsWith(folder));
  return {
    label: placeOf(archive, folder.slice(0, -1)),
    names: new Set(names.map((name) => name.slice(folder.length))),
    read: (name) => archive.read(folder + name),
    openJar: (name) => archive.openJar(folder + name),
  };
}

/** Where a file is, for messages. */
export function placeOf({ label, jarName }: Archive, name: string): string {
  return `${label}${jarName === undefined ? '' : '!'}/${name}`;
}

/** The main section of `META-INF/MANIFEST.MF`, with names in lower case. */
export function readManifest(archive: Archive): ReadonlyMap<string, string> {
  const file = 'META-INF/MANIFEST.MF';
  // A long line is folded after 72 bytes, even in the middle of a character.
  const bytes = archive.names.has(file) ? archive.read(file).toString('latin1').replace(/\r\n?/g, '\n') : '';
  const [main = ''] = Buffer.from(bytes.replaceAll('\n ', ''), 'latin1').toString().split('\n\n');
  return new Map(
    [...main.matchAll(/^([\w-]+): (.*)$/gm)].map(([, name = '', value = '']) => [name.toLowerCase(), value]),
  );
}
