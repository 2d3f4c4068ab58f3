import { expect, it } from 'vitest';
import { parseAddress } from '../../../src/dubbo/address.js';
import { declare } from '../../../src/manifests/declaration.js';
import { createStore } from '../../../src/stores/schemes.js';
import { USUAL_LAYOUTS } from '../../../src/stores/usual-layouts.js';
import { sampleRecords } from '../../support/fixtures.js';

it.each([...USUAL_LAYOUTS])('the usual layout of %s is that of its store', (scheme, layout) => {
  const store = createStore(parseAddress(`${scheme}://localhost`));
  const ids = sampleRecords.map(({ kind, spec }) => declare(kind, spec).record.id);
  const keysIn = (each) => ids.map((id) => [each.keyOf(id), each.olderKeysOf?.(id)]);
  expect(keysIn(layout)).toEqual(keysIn(store));
  expect(layout.maxValueBytes).toBe(store.maxValueBytes);
});
