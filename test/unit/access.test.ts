import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { declare } from '../../src/manifests/declaration.js';
import { Access } from '../../src/operator/centers/access.js';
import { matchesGlob } from '../../src/support/glob.js';
import { holds } from '../support/properties.js';

describe('a glob', () => {
  it('agrees with the regular expression that it stands for', () => {
    const text = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
    holds(
      fc.property(text('ab.*'), text('ab.'), (pattern, name) => {
        const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
        return matchesGlob(pattern, name) === expression.test(name);
      }),
      5000,
    );
  });
});

describe('access', () => {
  const rules = [
    { namespaces: ['shop-*'], applications: ['shop*'], interfaces: ['com.shop.*'] },
    { namespaces: ['shop-*'], applications: ['gateway'], interfaces: ['com.edge.*'] },
  ];
  const mapping = (interfaceName: string, ...applicationNames: string[]) =>
    declare('ServiceNameMapping', { interfaceName, applicationNames });
  const app = (application: string, ...names: string[]) =>
    declare('AppMetadata', { application, services: names.map((name) => ({ name, protocol: 'tri' })) });

  it.each([
    [mapping('com.shop.Cart', 'shop', 'shop-canary'), undefined],
    [mapping('com.bank.Pay', 'shop'), 'may not use the interface com.bank.Pay'],
    [mapping('com.bank.Pay'), 'may not use the interface com.bank.Pay'],
    [mapping('com.edge.Route', 'shop'), 'may not use the application shop for com.edge.Route'],
    [app('shop', 'com.shop.Cart', 'com.bank.Pay'), 'may not use the interface com.bank.Pay'],
    [app('bank'), 'may not use the application bank'],
  ])('needs one rule for the application and the interface together (%#)', (declaration, refusal) => {
    expect(new Access(rules, 'shop-eu').refusalOf(declaration)).toBe(refusal && `namespace shop-eu ${refusal}`);
  });

  it('is open without rules, and closed with an empty list', () => {
    expect(new Access(undefined, 'any').refusalOf(mapping('a.B', 'c'))).toBeUndefined();
    expect(new Access([], 'any').refusalOf(mapping('a.B', 'c'))).toBe('namespace any may not use this center');
  });
});
