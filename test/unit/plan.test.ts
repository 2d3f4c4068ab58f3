import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseMapping } from '../../src/dubbo/mapping.js';
import type { Claim, ClaimMode } from '../../src/sync/claim.js';
import type { Hold } from '../../src/sync/hold.js';
import { plan } from '../../src/sync/plan.js';
import type { Plan } from '../../src/sync/plan-types.js';
import { appRecord, mappingRecord } from '../../src/sync/record.js';
import { holds } from '../support/properties.js';

const revision = (port: number) =>
  appRecord({ application: 'shop', revision: 'r', services: [{ name: 'a.B', protocol: 'tri', port }] });
const claim = (rank: number, mode: ClaimMode, record, rest = {}): Claim => ({
  ...record,
  ...(['keep', 'defer', 'release'].includes(mode) ? { value: undefined } : {}),
  claimant: { name: `claimant ${rank}`, seniority: [rank] },
  key: 'key',
  mode,
  ...rest,
});
const names = (...list: string[]) => mappingRecord('a.B', list);
const hold = (subject: string): Hold => ({ subject, reason: 'InUse', instances: ['h:1'], message: '' });
const states = ({ results }: Plan) => results.map(({ state }) => state);
const after = ({ action }: Plan, stored: string | undefined) =>
  action ? (action.type === 'write' ? action.value : undefined) : stored;

const mode = fc.constantFrom<ClaimMode>(
  'enforce',
  'enforce',
  'announce',
  'report',
  'keep',
  'defer',
  'release',
  'release',
);
const someNames = fc.shuffledSubarray([...'abcdef']);
const mappingCase = fc.record({
  claims: fc
    .array(fc.tuple(mode, someNames, fc.constantFrom(undefined, undefined, ['*'], ['a'])), {
      minLength: 1,
      maxLength: 4,
    })
    .map((list) =>
      list.map(([how, wanted, evicts], rank) =>
        claim(rank, how, names(...wanted), { evicts: how === 'release' ? undefined : evicts }),
      ),
    ),
  stored: fc.option(someNames.map(String), { nil: undefined }),
});
const documentCase = fc.record({
  claims: fc
    .array(fc.tuple(mode, fc.constantFrom(1, 2)), { minLength: 1, maxLength: 4 })
    .map((list) => list.map(([how, port], rank) => claim(rank, how, revision(port)))),
  stored: fc.constantFrom(undefined, '', 'foreign: yes', ...[1, 2, 3].map((port) => revision(port).value)),
});
const anyCase = fc.oneof(mappingCase, documentCase);

describe('any plan', () => {
  it('leaves nothing to do once it is carried out', () => {
    holds(
      fc.property(
        anyCase,
        ({ claims, stored }) => plan(claims, after(plan(claims, stored), stored)).action === undefined,
      ),
    );
  });

  it('does not depend on the order of the claims', () => {
    holds(
      fc.property(anyCase, ({ claims, stored }) => {
        const [forward, backward] = [plan(claims, stored), plan(claims.toReversed(), stored)];
        expect([backward.action, states(backward).reverse()]).toEqual([forward.action, states(forward)]);
      }),
    );
  });

  it('acts only for a claim that enforces or releases', () => {
    holds(
      fc.property(anyCase, ({ claims, stored }) => {
        const passive = claims.filter(({ mode }) => mode !== 'enforce' && mode !== 'release');
        return plan(passive, stored).action === undefined;
      }),
    );
  });

  it('removes nothing while removals are paused, not even by force', () => {
    const removalsPaused = { reason: 'WatchBroken', instances: [], message: '' } as const;
    holds(
      fc.property(anyCase, ({ claims, stored }) => {
        const forced = claims.map((each) => ({ ...each, force: true }));
        const decided = plan(forced, stored, { removalsPaused });
        expect(decided.action?.type).not.toBe('remove');
        if (claims[0].names)
          expect(parseMapping(after(decided, stored))).toEqual(expect.arrayContaining(parseMapping(stored)));
      }),
    );
  });

  it('never touches a foreign value, unless the key was ours', () => {
    holds(fc.property(anyCase, ({ claims }) => plan(claims, 'server.port=80').action === undefined));
    expect(plan([claim(0, 'enforce', names('a'), { established: true })], 'x=1').action).toEqual({
      type: 'write',
      value: 'a',
    });
  });
});

describe('the plan for a mapping', () => {
  it('holds every enforced name, adds no other, and keeps the order of those that stay', () => {
    holds(
      fc.property(mappingCase, ({ claims, stored }) => {
        const [before, result] = [parseMapping(stored), parseMapping(after(plan(claims, stored), stored))];
        const enforced = claims.flatMap((each) => (each.mode === 'enforce' ? each.names! : []));
        const stayed = before.filter((name) => result.includes(name));
        expect(new Set(result)).toEqual(new Set([...stayed, ...enforced]));
        expect(result.slice(0, stayed.length)).toEqual(stayed);
      }),
    );
  });

  it('removes a name only if it is released or evicted, and claimed by nobody', () => {
    holds(
      fc.property(mappingCase, ({ claims, stored }) => {
        const result = parseMapping(after(plan(claims, stored), stored));
        for (const name of parseMapping(stored)) {
          const isClaimed = claims.some((each) => each.mode !== 'release' && each.names!.includes(name));
          const isReleased = claims.some((each) => each.mode === 'release' && each.names!.includes(name));
          const isEvicted = claims.some(
            (each) => each.mode === 'enforce' && ['*', name].includes(each.evicts?.[0] ?? ''),
          );
          expect(result.includes(name)).toBe(isClaimed || !(isReleased || isEvicted));
        }
      }),
    );
  });

  it('writes a claimed name clean that is stored only with spaces, and then rests', () => {
    const shop = (how: ClaimMode, stored: string) => plan([claim(0, how, names('shop'))], stored);
    expect(shop('enforce', 'till,shop ')).toMatchObject({ action: { value: 'till,shop' }, results: [{ acts: true }] });
    expect(shop('report', 'shop\n').results).toEqual([
      { state: 'Drifted', message: expect.stringContaining('has spaces around shop') },
    ]);
    // A provider whose own name has the space adds it again, and is not fought.
    for (const stored of ['till,shop', 'shop,shop ', 'shop, till'])
      expect(shop('enforce', stored).action).toBeUndefined();
  });

  it('serves fifty claims with one write', () => {
    const claims = Array.from({ length: 50 }, (_, rank) => claim(rank, 'enforce', names(`app${rank}`)));
    expect(parseMapping(after(plan(claims, 'theirs'), ''))).toHaveLength(51);
  });

  it('holds back only the names in use, and offers the guard none that is forced', () => {
    const claims = [claim(0, 'release', names('a', 'b')), claim(1, 'release', names('c'), { force: true })];
    expect(plan(claims, 'a,b,c').removals).toEqual(['a', 'b']);
    const held = plan(claims, 'a,b,c', { holds: [hold('a')] });
    expect([held.action, states(held)]).toEqual([{ type: 'write', value: 'a' }, ['Held', 'Released']]);
  });
});

describe('the plan for a definition or a revision', () => {
  it('calls a claim Synced exactly when the key ends up holding its value', () => {
    holds(
      fc.property(documentCase, ({ claims, stored }) => {
        const decided = plan(claims, stored);
        claims.forEach((each, index) => {
          if (states(decided)[index] === 'Synced') expect(after(decided, stored)).toBe(each.value);
        });
        const writers = claims.filter(({ mode }) => mode === 'enforce' || mode === 'announce');
        if (writers.length > 0 && writers.every(({ mode }) => mode === 'enforce') && stored !== 'foreign: yes')
          expect(states(decided)).toContain('Synced');
      }),
    );
  });

  it.each([
    [undefined, 'gray', 1, 'nothing'],
    [undefined, 'gray', 2, 'gray'],
    ['gray', 'gray', 1, 'nothing'],
    ['gray', undefined, 1, 'gray'],
    ['blue', 'gray', 1, 'blue'],
    ['', 'gray', 1, ''],
    ['', undefined, 1, 'nothing'],
  ])(
    "with dubbo-go's tag declared as %j and stored as %j, on port %i, writes %j",
    (declared, stored, port, written) => {
      const tagged = (tag: string | undefined, port: number) =>
        appRecord({ application: 'shop', revision: 'r', tag, services: [{ name: 'a.B', protocol: 'tri', port }] });
      const { action } = plan([claim(0, 'enforce', tagged(declared, 1))], tagged(stored, port).value);
      expect(action?.type === 'write' ? JSON.parse(action.value).tag : 'nothing').toBe(written);
    },
  );

  it('removes only when every claim is a release', () => {
    holds(
      fc.property(
        documentCase,
        ({ claims, stored }) =>
          plan(claims, stored).action?.type !== 'remove' || claims.every((each) => each.mode === 'release'),
      ),
    );
  });

  it('does not let a claimant go before its heir has recorded its intent', () => {
    const stored = revision(1).value;
    expect(states(plan([claim(0, 'release', revision(1)), claim(1, 'announce', revision(1))], stored))).toEqual([
      'Waiting',
      'Waiting',
    ]);
    expect(states(plan([claim(0, 'release', revision(1)), claim(1, 'enforce', revision(1))], stored))).toEqual([
      'Released',
      'Synced',
    ]);
  });

  const incumbent = { incumbent: true };
  const [one, two, three] = [1, 2, 3].map(revision);
  it.each([
    ['the oldest, where nothing is stored', [claim(0, 'enforce', one), claim(1, 'enforce', two)], undefined, 0],
    ["the oldest, where nobody's content is stored", [claim(0, 'enforce', one), claim(1, 'enforce', two)], three, 0],
    ['the one whose content is stored', [claim(0, 'enforce', one, incumbent), claim(1, 'enforce', two)], two, 1],
    ['the same one after its own edit', [claim(0, 'enforce', one), claim(1, 'enforce', two, incumbent)], three, 1],
    ['the same one after a wipe', [claim(0, 'enforce', one), claim(1, 'enforce', two, incumbent)], undefined, 1],
    ['one that keeps what it stored', [claim(0, 'enforce', one), claim(1, 'keep', two, incumbent)], two, 1],
    ['not one that keeps what it never stored', [claim(0, 'keep', one), claim(1, 'enforce', two)], one, 1],
    ['not one that only reports', [claim(0, 'report', one), claim(1, 'enforce', two)], one, 1],
    ['not one that is being deleted', [claim(0, 'defer', one, incumbent), claim(1, 'enforce', two)], one, 1],
  ])('has as its owner %s', (_, claims, stored, owner) => {
    const decided = plan(claims, stored?.value);
    expect(after(decided, stored?.value)).toBe(claims[owner].value ?? stored?.value);
    const loser = claims[1 - owner];
    if (loser.value) expect(decided.results[1 - owner].message).toContain(`claimant ${owner} owns`);
  });

  it('hands nothing over to a claimant that may not yet replace it, and would never remove it', () => {
    const removalsPaused = { reason: 'WatchBroken', instances: [], message: '' } as const;
    const decided = plan([claim(0, 'release', one), claim(1, 'enforce', two)], one.value, { removalsPaused });
    expect([decided.action, states(decided)]).toEqual([undefined, ['Held', 'Conflict']]);
  });

  it('lets the former loser of a conflict remove what it has stored since, whatever its spec says by now', () => {
    const release = claim(0, 'release', two, { value: two.value, ...incumbent });
    expect(plan([release], one.value).action).toEqual({ type: 'remove' });
  });

  it('hands nothing over to a claimant that is being deleted', () => {
    expect(states(plan([claim(0, 'release', one), claim(1, 'defer', two)], one.value))).toEqual(['Waiting', 'Waiting']);
  });

  it('lets a claimant that may not touch the stored revision stand in no way', () => {
    const outsider = claim(0, 'enforce', two, { interfaces: ['x.*'] });
    const decided = plan([outsider, claim(1, 'release', one)], one.value);
    expect([decided.action, states(decided)]).toEqual([{ type: 'remove' }, ['AccessDenied', 'Released']]);
  });

  it('removes only the given value when a release has one', () => {
    const release = claim(0, 'release', revision(1), { value: revision(1).value });
    expect([1, 2].map((port) => plan([release], revision(port).value).action)).toEqual([{ type: 'remove' }, undefined]);
  });
});
