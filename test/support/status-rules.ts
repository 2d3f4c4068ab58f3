import assert from 'node:assert/strict';

export const conditionOf = (object, type: string) =>
  object.status?.conditions?.find((condition) => condition.type === type);

/** What holds of every status that the operator writes. Each read of a resource in a test checks it. */
export function checkStatusRules(object) {
  const { status, metadata } = object;
  if (status.observedGeneration === -1) return assert.equal(status.conditions, undefined);
  const [ready, reconciling, stalled] = ['Ready', 'Reconciling', 'Stalled'].map((type) => conditionOf(object, type));
  assert.ok(status.observedGeneration <= metadata.generation, 'the status speaks of a generation that does not exist');
  assert.ok(ready, 'Ready is always present');
  assert.equal([reconciling, stalled].filter(Boolean).length, ready.status === 'False' ? 1 : 0);
  for (const condition of status.conditions) {
    assert.match(condition.reason, /^([A-Z][a-z]+)+$/);
    assert.notEqual(condition.message, '');
    assert.equal(condition.observedGeneration, status.observedGeneration);
    if (condition === reconciling || condition === stalled) assert.equal(condition.status, 'True');
  }
  if (ready.status === 'True' && object.kind !== 'MetadataCenter') {
    assert.deepEqual(new Set(status.centers.map((center) => center.state)), new Set(['Synced']));
  }
}
