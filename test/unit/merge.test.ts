import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { declare } from '../../src/manifests/declaration.js';
import type { Claim } from '../../src/sync/claim.js';
import { plan } from '../../src/sync/plan.js';
import { holds } from '../support/properties.js';

const hello = { name: 'hello', parameterTypes: ['int'], returnType: 'void' };
const declared = { interfaceName: 'a.B', application: 'shop', parameters: { timeout: 3000 } };
const provider = { ...declared, codeSource: 'api.jar', methods: [hello] };

function claimOf(spec: object, rest: Partial<Claim> = {}): Claim {
  const { record } = declare('ServiceDefinition', { parameterPolicy: 'Merge', ...spec });
  return { ...record, claimant: { name: 'ours', seniority: [0] }, key: 'key', mode: 'enforce', ...rest };
}

/** As a running application stores it. */
function live(spec: object, parameters: object = {}, rest: object = {}) {
  const record = JSON.parse(claimOf(spec).value!);
  const own = { release: '3.3.7', pid: '7', ...parameters };
  if (record.side === 'consumer') return JSON.stringify({ ...record, ...own });
  return JSON.stringify({ ...record, parameters: { ...record.parameters, ...own }, codeSource: 'file:/app/', ...rest });
}

function written(claim: Claim, stored: string | undefined) {
  const { action } = plan([claim], stored);
  return action?.type === 'write' ? JSON.parse(action.value) : undefined;
}

describe('parameterPolicy: Merge', () => {
  it.each([provider, { ...declared, side: 'consumer' }])(
    'lets what the application adds stand, unlike Replace',
    (spec) => {
      expect(plan([claimOf(spec)], live(spec))).toMatchObject({ action: undefined, results: [{ state: 'Synced' }] });
      expect(JSON.stringify(written(claimOf({ ...spec, parameterPolicy: undefined }), live(spec)))).not.toContain(
        '3.3.7',
      );
    },
  );

  it('repairs what is declared, and keeps the rest', () => {
    const repaired = written(
      claimOf(provider),
      live(provider, { timeout: '1', methods: '*', version: '9' }, { methods: [] }),
    );
    expect(repaired).toEqual(JSON.parse(live(provider)));
  });

  it('writes what is declared where nothing is stored, and leaves a foreign value alone', () => {
    expect(written(claimOf(provider), undefined)).toMatchObject({ codeSource: 'api.jar', methods: [hello] });
    expect(plan([claimOf(provider)], '{"parameters":{}}')).toMatchObject({
      action: undefined,
      results: [{ state: 'ForeignRecord' }],
    });
  });

  it('reports no drift, and removes the record as its own', () => {
    expect(plan([claimOf(provider, { mode: 'report' })], live(provider)).results).toEqual([{ state: 'Synced' }]);
    expect(plan([claimOf(provider, { mode: 'release' })], live(provider)).action).toEqual({ type: 'remove' });
    expect(plan([claimOf(provider, { mode: 'release' })], live(provider, { timeout: '1' })).action).toBeUndefined();
  });

  it('stays the owner through damage, beside an older claimant', () => {
    const older = claimOf({ ...provider, parameters: { timeout: 1 } });
    const owner = claimOf(provider, { claimant: { name: 'newer', seniority: [1] } });
    const { results } = plan([older, owner], live(provider, { timeout: '2' }), {
      isIncumbent: (claim) => claim === owner,
    });
    expect(results.map(({ state }) => state)).toEqual(['Conflict', 'Synced']);
  });

  it.each([
    ['@a.B$C(x=1, y={1, 2})', '@a.B.C(y={1, 2}, x=1)', true],
    ['@a.B(s="it\\\'s", t=@a.T(p=\'\\"\', q=a.B$C.class))', '@a.B(t=@a.T(q=a.B.C.class, p=\'"\'), s="it\'s")', true],
    ['@a.B(x=1, y=2)', '@a.B(x=2, y=1)', false],
    ['@a.B({1, 2})', '@a.B({2, 1})', false],
    ['@a.B("a$b")', '@a.B("a.b")', false],
    ['@a.B("a, b")', '@a.B("b, a")', false],
  ])('takes %s and %s for one annotation: %s', (ours, theirs, same) => {
    const annotated = (text: string) => ({
      ...provider,
      annotations: [text],
      methods: [{ ...hello, annotations: [text] }],
    });
    expect(written(claimOf(annotated(ours)), live(annotated(theirs)))?.annotations).toEqual(same ? undefined : [ours]);
  });

  it('comes to rest after one write, which loses no stored parameter', () => {
    const parameters = fc.dictionary(
      fc.constantFrom('timeout', 'retries', 'token', 'pid', 'constructor'),
      fc.string({ minLength: 1 }),
    );
    const annotations = fc.array(fc.string({ unit: fc.constantFrom(...'@a$.(){}"\'\\=', ', ') }), { maxLength: 3 });
    holds(
      fc.property(parameters, parameters, annotations, annotations, (ours, theirs, ourTexts, theirTexts) => {
        const claim = claimOf({ ...provider, parameters: ours, annotations: ourTexts });
        const repaired = written(
          claim,
          live({ ...provider, parameters: theirs }, {}, { methods: [], annotations: theirTexts }),
        );
        expect(repaired.parameters).toMatchObject({ ...theirs, pid: '7', ...ours });
        expect(written(claim, JSON.stringify(repaired))).toBeUndefined();
      }),
      200,
    );
  });
});
