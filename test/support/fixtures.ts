import { readFileSync } from 'node:fs';

const read = (path: string) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), 'utf8');

/** Each real record, with its keys and the resource that a user would write for it. */
export const sampleRecords = ['manual', 'dubbo'].flatMap((folder) => {
  const [, ...rows] = read(`${folder}/index.tsv`).trim().split('\n');
  return rows.map((row) => {
    const [file, zookeeper, redis, dataId, group] = row.split('\t');
    const value = read(`${folder}/${file}`);
    const keys = { zookeeper, redis, nacos: `${group}/${dataId}` };
    return { file: `${folder}/${file}`, value, keys, ...resourceFor(file, value, zookeeper) };
  });
});

function resourceFor(file: string, value: string, path: string) {
  if (file.startsWith('mapping')) {
    return {
      kind: 'ServiceNameMapping',
      spec: { interfaceName: path.split('/').at(-1), applicationNames: value.split(',') },
    } as const;
  }
  const record = JSON.parse(value);
  if (file.startsWith('app')) {
    // Dubbo 3.0.0 hashed method signatures, which the record does not hold.
    const revision = file.includes('3.0') ? record.revision : undefined;
    return {
      kind: 'AppMetadata',
      spec: { application: record.app, revision, services: Object.values(record.services) },
    } as const;
  }
  const members = file.startsWith('provider') ? { ...record, uniqueId: undefined } : { parameters: record };
  const { interface: interfaceName, version, group, side, application } = members.parameters;
  const spec = JSON.parse(JSON.stringify({ interfaceName, version, group, side, application, ...members }));
  return { kind: 'ServiceDefinition', spec } as const;
}

/** A stored value as plain data, without the one member that Dubbo derives and never reads. */
export function contentOf(value: string | undefined) {
  return value?.startsWith('{') ? { ...JSON.parse(value), uniqueId: undefined } : value;
}
