import { describe } from 'vitest';
import { REMOVAL, RETENTION } from '../../src/operator/records/cleanup-rules.js';
import { itIsADecisionTable } from '../support/decision-table.js';

const EITHER = [false, true];

describe('a record that the spec no longer asks for', () => {
  const usual = {
    resource: 'active',
    deletionPolicy: 'Delete',
    center: 'unchanged',
    record: 'replaced',
    successorStored: true,
  };
  const cases = [
    ['stays while the resource is suspended or only reports', { resource: 'passive' }, 'keep'],
    ['stays while the spec is invalid', { resource: 'invalid' }, 'keep'],
    ['outlives a resource with Retain', { resource: 'deleting', deletionPolicy: 'Retain' }, 'keep'],
    ['goes with a resource with Delete', { resource: 'deleting', successorStored: false }, 'giveUp'],
    ['stays in a center that is no longer a default one', { center: 'lostDefault' }, 'keep'],
    ['stays in the former place of a center', { center: 'moved' }, 'keep'],
    [
      'goes at once if it is a dropped name',
      { record: 'droppedNames', successorStored: false, deletionPolicy: 'Retain' },
      'remove',
    ],
    ['stays until its successor is stored', { successorStored: false }, 'keep'],
    ['stays as a revision within the history limit', { record: 'recentRevision' }, 'keep'],
    [
      'goes as a revision past the limit, even with Retain',
      { record: 'surplusRevision', deletionPolicy: 'Retain' },
      'remove',
    ],
    ['is left in the store when replaced with Retain', { deletionPolicy: 'Retain' }, 'forget'],
    ['goes when replaced with Delete', {}, 'giveUp'],
  ] as const;

  itIsADecisionTable(RETENTION, usual, cases, {
    resource: ['active', 'deleting', 'passive', 'invalid'],
    deletionPolicy: ['Delete', 'Retain'],
    center: ['unchanged', 'lostDefault', 'moved'],
    record: ['droppedNames', 'recentRevision', 'surplusRevision', 'replaced'],
    successorStored: EITHER,
  });
});

describe('a record that is due for removal', () => {
  const usual = { deletion: 'confirmed', center: 'usable', allowed: true, lostConflict: false, heir: 'none' };
  const cases = [
    ['waits until the CRD is known to stay', { deletion: 'checking' }, 'defer'],
    ['waits out the removal delay', { deletion: 'delayed', center: 'absent' }, 'defer'],
    ['outlives the CRD', { deletion: 'crdDeleted' }, 'forget'],
    ['is abandoned when its center is gone', { center: 'absent', deletion: 'none' }, 'abandon'],
    ['is abandoned when its center has another address', { center: 'moved' }, 'abandon'],
    ['is abandoned when it is no longer allowed', { allowed: false }, 'abandon'],
    ['blocks no deletion when the Secret is gone', { center: 'lacksSecret' }, 'abandon'],
    ['otherwise waits for the Secret', { center: 'lacksSecret', deletion: 'none' }, 'wait'],
    ['keeps a deletion waiting for a misconfigured center', { center: 'misconfigured' }, 'wait'],
    ['is released by the loser of a conflict only if it holds its value', { lostConflict: true }, 'releaseOwnValue'],
    ['is offered to a surviving resource', { heir: 'chosen' }, 'offer'],
    ['is left to that resource once it has recorded it', { heir: 'recorded' }, 'forget'],
    ['is released after an edit', { deletion: 'none' }, 'release'],
    ['is released on a deletion', {}, 'release'],
  ] as const;

  itIsADecisionTable(REMOVAL, usual, cases, {
    deletion: ['none', 'delayed', 'checking', 'crdDeleted', 'confirmed'],
    center: ['absent', 'moved', 'lacksSecret', 'misconfigured', 'usable'],
    allowed: EITHER,
    lostConflict: EITHER,
    heir: ['none', 'chosen', 'recorded'],
  });
});
