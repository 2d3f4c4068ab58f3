import { join } from 'node:path';
import { expect, it } from 'vitest';
import { definitionOf } from '../../src/sources/definition/describe.js';
import { readSources } from '../../src/sources/read-sources.js';
import { folderWith } from '../support/command.js';
import { saved } from './jars.js';

// real-dubbo.test.ts compares the names and types with those of protoc and Dubbo.

const proto = (body: string) => `syntax = "proto3";\npackage shop;\n${body}`;
const GREETER = proto(
  'import "ids/id.proto"; import "google/api/annotations.proto"; service Greeter { rpc Hello(Id) returns (Id) { option (google.api.http) = { get: "/a" }; } }',
);
const ID = proto('option java_package = "com.ids"; option java_outer_classname = "Ids"; message Id { int64 n = 1; }');

function methodsOf(source: string, classpath: string[] = []) {
  return readSources([source], { classpath }, expect.fail).flatMap((service) =>
    definitionOf(service, 'shop', () => undefined).methods!.map(
      ({ name, parameterTypes }) => `${service.interfaceName}.${name}(${parameterTypes})`,
    ),
  );
}

it('finds imports above the file or on the class path, and keeps the options of each file apart', () => {
  const expected = ['shop.Greeter.hello(com.ids.Ids.Id)', 'shop.Greeter.helloAsync(com.ids.Ids.Id)'];
  const tree = folderWith({ 'shop/greeter.proto': `\ufeff${GREETER.replaceAll('\n', '\r\n')}`, 'ids/id.proto': ID });
  expect(methodsOf(join(tree, 'shop/greeter.proto'))).toEqual(expected);
  expect(methodsOf(tree)).toEqual(expected);
  expect(methodsOf(folderWith({ 'greeter.proto': GREETER }), [saved('ids.jar', { 'ids/id.proto': ID })])).toEqual(
    expected,
  );
});

it('reads files that import each other, and takes services only from its sources', () => {
  const tree = folderWith({
    'greeter.proto': GREETER,
    'ids/id.proto': `import "greeter.proto"; ${ID} service Other {}`,
  });
  expect(methodsOf(join(tree, 'greeter.proto'))).toHaveLength(2);
});

it.each([
  [
    GREETER,
    /the type Id is missing \(reached by shop.Greeter.Hello in .*greeter.proto\); add the folder or jar that holds ids\/id.proto/,
  ],
  [proto('service {'), /cannot read .*greeter.proto: illegal .*line 3/],
  [proto('message M {'.repeat(20_000)), /cannot read .*greeter.proto: /],
])('names what it cannot read (%#)', (text, message) => {
  expect(() => methodsOf(folderWith({ 'greeter.proto': text }))).toThrow(message);
});
