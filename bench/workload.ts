import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { API_VERSION } from '../src/api/group.js';
import type { KubeClient } from '../src/kube/client.js';
import { formatManifest } from '../src/manifests/format.js';
import { pathOfKind } from '../src/operator/resource.js';
import { scratchFolder } from '../test/testbed/process.js';

export const IN_FLIGHT = 16;

const PARAMETERS = {
  dubbo: '2.0.2',
  release: '3.3.7',
  anyhost: true,
  deprecated: false,
  dynamic: true,
  generic: false,
  timeout: 3000,
  'metadata-type': 'remote',
  'prefer.serialization': 'hessian2,fastjson2',
  'service-name-mapping': true,
};

/** A provider with eight methods and six types of its own, which makes a record of about 3 kB. */
export function definitionSpec(index: number) {
  const home = `com.example.team${index % 100}`;
  const typeName = (number: number) => `${home}.model.Message${number % 6}`;
  const fields = { id: 'long', name: 'java.lang.String', createdAt: 'java.util.Date', amount: 'java.math.BigDecimal' };
  return {
    interfaceName: `${home}.Service${index}`,
    version: '1.0.0',
    application: `application-${index % 500}`,
    parameters: PARAMETERS,
    codeSource: `team${index % 100}-api-1.4.2.jar`,
    methods: Array.from({ length: 8 }, (_, number) => ({
      name: `operation${number}`,
      parameterTypes: [typeName(number), 'java.lang.String'],
      returnType: typeName(number + 1),
    })),
    types: Array.from({ length: 6 }, (_, number) => ({
      type: typeName(number),
      properties: { ...fields, next: typeName(number + 1) },
    })),
  };
}

export const definitionPath = (index: number, namespace = 'default') =>
  pathOfKind('ServiceDefinition', namespace, `service-${index}`);

const definitionManifest = (index: number) => ({
  apiVersion: API_VERSION,
  kind: 'ServiceDefinition',
  metadata: { name: `service-${index}` },
  spec: definitionSpec(index),
});

export function createDefinitions(client: KubeClient, count: number, namespace = 'default') {
  const path = pathOfKind('ServiceDefinition', namespace);
  return inWindow(count, IN_FLIGHT, (index) => client.request('POST', path, { body: definitionManifest(index) }));
}

/** Gives a folder with one file for each definition. */
export function writeDefinitions(count: number) {
  const folder = scratchFolder('manifests');
  for (let index = 0; index < count; index++)
    writeFileSync(join(folder, `service-${index}.yaml`), formatManifest(definitionManifest(index)));
  return folder;
}

/** Does `count` pieces of work with `width` of them in flight. */
export async function inWindow(count: number, width: number, work: (index: number) => Promise<unknown>) {
  let next = 0;
  const worker = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: width }, worker));
}
