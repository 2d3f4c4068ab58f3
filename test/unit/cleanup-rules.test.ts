import { describe } from 'vitest';
import { REMOVAL, RETENTION } from '../../src/operator/records/cleanup-rules.js';
import { itIsADecisionTable } from '../support/decision-table.js';

const EITHER = [false, true];

describe('a record that the spec no longer asks for', () => {
  const usual = {
    resource: 'active',
    deletionPolicy: 'Delete',
    centerLostDefault: false,
    record: 'replaced',
    successorStored: true,
  };
  const cases = [
    ['stays while the resource is suspended or only reports', { resource: 'passive' }, 'keep'],
    ['stays while the spec is invalid', { resource: 'invalid' }, 'keep'],
    ['outlives a resource with Retain', { resource: 'deleting', deletionPolicy: 'Retain' }, 'keep'],
    ['goes with a resource with Delete', { resource: 'deleting', successorStored: false }, 'remove'],
    ['stays in a center that is no longer a default one', { centerLostDefault: true }, 'keep'],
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
    ['goes when replaced with Delete', {}, 'remove'],
  ] as const;

  itIsADecisionTable(RETENTION, usual, cases, {
    resource: ['active', 'deleting', 'passive', 'invalid'],
    deletionPolicy: ['Delete', 'Retain'],
    centerLostDefault: EITHER,
    record: ['droppedNames', 'recentRevision', 'surplusRevision', 'replaced'],
    successorStored: EITHER,
  });
});

describe('a record that is due for removal', () => {
  const usual = { center: 'usable', deleting: true, access: 'allowed', lostConflict: false };
  const cases = [
    ['is abandoned when its center is gone', { center: 'absent', deleting: false }, 'abandon'],
    ['blocks no deletion when the Secret is gone', { center: 'lacksSecret' }, 'abandon'],
    ['blocks no deletion when the spec is no longer allowed', { access: 'specRefused' }, 'abandon'],
    ['otherwise waits for the Secret', { center: 'lacksSecret', deleting: false }, 'wait'],
    ['keeps a deletion waiting for a misconfigured center', { center: 'misconfigured' }, 'wait'],
    ['is abandoned when it is no longer allowed', { access: 'recordRefused', deleting: false }, 'abandon'],
    ['is released after an edit', { deleting: false }, 'release'],
    ['is released on a deletion', {}, 'release'],
    ['is released by the loser of a conflict only if it holds its value', { lostConflict: true }, 'releaseOwnValue'],
  ] as const;

  itIsADecisionTable(REMOVAL, usual, cases, {
    center: ['absent', 'lacksSecret', 'misconfigured', 'usable'],
    deleting: EITHER,
    access: ['allowed', 'specRefused', 'recordRefused'],
    lostConflict: EITHER,
  });
});
