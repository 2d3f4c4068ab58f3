import fc from 'fast-check';
import type { RecordId } from '../../../src/dubbo/identity.js';
import { sampleRecords } from '../../support/fixtures.js';

export const SEEDED = { seed: 2181, numRuns: 2000 };

/** Real records, with the identity that each one's own content gives. */
export const sampleIdentities = sampleRecords.map(({ file, keys, kind, spec, value }) => {
  const { interfaceName, version, group, side, application } = spec;
  const ids = {
    ServiceDefinition: () => ({ kind: 'definition', interfaceName, version, group, side, application }),
    AppMetadata: () => ({ kind: 'app', application, revision: JSON.parse(value).revision }),
    ServiceNameMapping: () => ({ kind: 'mapping', interfaceName }),
  };
  return { file, keys, id: ids[kind]() as RecordId };
});

function identities(name: fc.Arbitrary<string>): fc.Arbitrary<RecordId> {
  const optional = fc.option(name, { nil: undefined });
  const side = fc.constantFrom('provider', 'consumer');
  const definition = { interfaceName: name, version: optional, group: optional, side, application: name };
  return fc.oneof(
    fc.record({ kind: fc.constant('definition'), ...definition }),
    fc.record({ kind: fc.constant('app'), application: name, revision: name }),
    fc.record({ kind: fc.constant('mapping'), interfaceName: name }),
  );
}

const words = ['a', 'b', '1.0', 'provider', 'consumer', 'metadata', 'mapping', 'dubbo', '组'];
const marks = ['/', '.', '..', ':', '#', '?', '*', '%2F', '+', ' ', '$', '\n', '\0', '😀', '\uD800'];

/** Names made of the words and marks that mean something in a key. */
export const awkwardIdentities = identities(
  fc.string({ unit: fc.constantFrom(...words, ...words, ...marks), maxLength: 3 }),
);

/** Names as applications have them. */
export const ordinaryIdentities = identities(fc.stringMatching(/^[A-Z][\w.$-]{0,12}$/));

/** The key, or `undefined` when it is refused as invalid. Any other failure is thrown. */
export function keyUnlessInvalid(make: () => string) {
  try {
    return make();
  } catch (error) {
    if ((error as { reason?: string }).reason === 'InvalidKey') return undefined;
    throw error;
  }
}
