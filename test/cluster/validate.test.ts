import { beforeAll, describe, expect, inject, it } from 'vitest';
import { API_VERSION } from '../../src/api/group.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { controlPlaneParts, kubectlFor } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';

const object = (kind: string, spec: string, metadata = 'name: NAME') =>
  `apiVersion: ${API_VERSION}\nkind: ${kind}\nmetadata: {${metadata}}\nspec: {${spec}}\n`;
const definition = (more = '', metadata?: string) =>
  object('ServiceDefinition', `interfaceName: a.B, application: NAME, ${more}`, metadata);
const service = (more: string, spec = '') =>
  object('AppMetadata', `application: NAME, services: [{name: a.B, protocol: tri, ${more}}], ${spec}`);
const mapping = (names: string) => object('ServiceNameMapping', `interfaceName: a.B, applicationNames: [${names}]`);
const center = (more: string, metadata?: string) =>
  object('MetadataCenter', `address: "redis://r:1", ${more}`, metadata);
const many = (count: number, item: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => item(index)).join(', ');

const ACCEPTED = {
  'the least definition': definition(),
  'typed parameters': definition('parameters: {timeout: 3000, anyhost: on, a.b/c: text}'),
  'fields with no value': definition('version: , side: ~, methods: null, parameters: {a: }'),
  'a type with members of its own': definition(
    'types: [{type: a.C, $ref: a.C, items: [null], properties: {a: {type: int}}}]',
  ),
  'annotations of any shape': definition('annotations: [text, {type: a.C}, 1]'),
  'a name of 253 characters': definition('', `name: ${'a'.repeat(253)}`),
  'a name with dots': definition('', 'name: a.b-c.d'),
  'a namespace': definition('', 'name: NAME, namespace: default'),
  'an empty namespace': definition('', 'name: NAME, namespace: ""'),
  'labels and annotations': definition('', 'name: NAME, labels: {a.io/B_c: "", d: e.f}, annotations: {A.io/b: "x y"}'),
  'a finalizer and a null timestamp': definition('', 'name: NAME, finalizers: [a.io/b], creationTimestamp: null'),
  'a status': `${definition()}status: {observedGeneration: 3}\n`,
  'an interface of 255 characters': object(
    'ServiceNameMapping',
    `interfaceName: ${'a'.repeat(255)}, applicationNames: []`,
  ),
  'a version of 200 characters outside the BMP': definition(`version: ${'😀'.repeat(200)}`),
  'a parameter of 40000 characters outside the BMP': definition(`parameters: {a: ${'😀'.repeat(40_000)}}`),
  'the highest port': service('port: 65535'),
  'a port written as a whole fraction': service('port: 80.0'),
  '256 names': mapping(many(256, (index) => `n${index}`)),
  'a center': center('retryPeriod: 1m30s, access: [{namespaces: ["*"]}]'),
  'a center with a namespace': center('', 'name: NAME, namespace: default'),
  'an unknown field with no value': definition('verison: '),
  'an empty item among the annotations': definition('annotations: [null]'),
  'a key given twice': definition('version: a, version: b'),
};

const REFUSED = {
  'no name': definition('', ''),
  'only generateName': definition('', 'generateName: a-'),
  'a name in upper case': definition('', 'name: Greeter'),
  'a name with an underscore': definition('', 'name: a_b'),
  'a name with an empty label': definition('', 'name: a..b'),
  'a name whose label ends in a dash': definition('', 'name: a-.b'),
  'a name of 254 characters': definition('', `name: ${'a'.repeat(254)}`),
  'a name that is a number': definition('', 'name: 123'),
  'a namespace with a dot': definition('', 'name: NAME, namespace: a.b'),
  'a namespace of 64 characters': definition('', `name: NAME, namespace: ${'a'.repeat(64)}`),
  'a label that is a number': definition('', 'name: NAME, labels: {a: 1}'),
  'a label of 64 characters': definition('', `name: NAME, labels: {a: ${'a'.repeat(64)}}`),
  'a label key with two slashes': definition('', 'name: NAME, labels: {a/b/c: d}'),
  'an annotation that is a boolean': definition('', 'name: NAME, annotations: {a: yes}'),
  'an annotation key with a space': definition('', 'name: NAME, annotations: {a b: c}'),
  'an unknown field in metadata': definition('', 'name: NAME, label: {a: b}'),
  'an unknown field at the top': `${definition()}version: a\n`,
  'an unknown field in the spec': definition('verison: a'),
  'an unknown field in a list item': definition('methods: [{name: a, returns: void}]'),
  'an unknown kind': definition().replace('ServiceDefinition', 'ServiceDefintion'),
  'an unknown version': definition().replace('v1alpha1', 'v1'),
  'a misspelt group': definition().replace('metadata.dubbo', 'metdata.dubbo'),
  'no apiVersion': definition().replace(/.*\n/, ''),
  'no kind': definition().replace(/kind.*\n/, ''),
  'no spec': definition().replace(/spec.*\n/, ''),
  'no application': object('ServiceDefinition', 'interfaceName: a.B'),
  'a version that is a number': definition('version: 1.0'),
  'a group that is a boolean': definition('group: no'),
  'a version of 201 characters': definition(`version: ${'v'.repeat(201)}`),
  'a side in upper case': definition('side: Provider'),
  'a consumer with methods': definition('side: consumer, methods: []'),
  'a fraction among the parameters': definition('parameters: {weight: 1.5}'),
  'a parameter past 2^53': definition('parameters: {id: 12345678901234567890}'),
  'a parameter that is a list': definition('parameters: {a: [b]}'),
  'a parameter over its length': definition(`parameters: {a: ${'a'.repeat(65_537)}}`),
  '2049 parameters': definition(`parameters: {${many(2049, (index) => `p${index}: a`)}}`),
  'a type with 8193 properties': definition(
    `types: [{type: a.C, properties: {${many(8193, (index) => `p${index}: a`)}}}]`,
  ),
  'an empty item among the methods': definition('methods: [null]'),
  'a center named twice': definition('centers: [a, a]'),
  'a slash in an application': mapping('a/b'),
  'a name listed twice': mapping('a, a'),
  '257 names': mapping(many(257, (index) => `n${index}`)),
  'port 0': service('port: 0'),
  'a port in quotes': service('port: "80"'),
  'revision 0 with services': service('', 'revision: "0"'),
  'a password in an address': object('MetadataCenter', 'address: "redis://:hunter2@r:1"'),
  'a period under its least': center('retryPeriod: 1ms'),
  'a period in days': center('cyclePeriod: 1d'),
  'text after a separator': `--- ${JSON.stringify({ a: 'b' })}\n${definition()}`,
  'a list at the top': `[${JSON.stringify({ apiVersion: API_VERSION, kind: 'AppMetadata' })}]`,
  'a number that JSON lacks': definition('annotations: [.inf]'),
};

/** A schema cannot state these rules, so the resource's status does. */
const REFUSED_BY_THE_OPERATOR = {
  'a version parameter that is a number': definition('version: "1", parameters: {version: 1.0}'),
  'a parameter that contradicts the spec': definition('parameters: {side: consumer}'),
  'a parameter that is an empty list': definition('parameters: {a: []}'),
  'a methods parameter that lacks a method': definition('methods: [{name: a}], parameters: {methods: b}'),
  'a service listed twice': service('}, {name: a.B, protocol: tri'),
};

describe.skipIf(lacks(...controlPlaneParts))('validate and the API server', () => {
  const cases = [
    ...Object.entries(ACCEPTED).map(([what, text]) => ({ what, text, server: true, validate: true })),
    ...Object.entries(REFUSED).map(([what, text]) => ({ what, text, server: false, validate: false })),
    ...Object.entries(REFUSED_BY_THE_OPERATOR).map(([what, text]) => ({ what, text, server: true, validate: false })),
  ].map((each, index) => ({ ...each, file: `${index}.yaml`, text: each.text.replaceAll('NAME', `case-${index}`) }));
  let problems: { file: string; severity: string }[];

  beforeAll(async () => {
    const cwd = folderWith(Object.fromEntries(cases.map(({ file, text }) => [file, text])));
    const files = cases.flatMap(({ file }) => ['-f', file]);
    ({ problems } = (await dubboMetadata(['validate', ...files, '-o', 'json'], { cwd })).json());
  });

  it.each(cases)(
    '$what: the server accepts it: $server; validate does: $validate',
    async ({ file, text, ...expected }) => {
      const { status, stderr } = await kubectlFor(inject('cluster').kubeconfig).attempt(
        ['apply', '--dry-run=server', '-f', '-'],
        text,
      );
      const errors = problems.filter((problem) => problem.file === file && problem.severity === 'error');
      expect(status === 0, stderr.slice(0, 500)).toBe(expected.server);
      expect(errors.length === 0, JSON.stringify(errors)).toBe(expected.validate);
    },
  );
});
