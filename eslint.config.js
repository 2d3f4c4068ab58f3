import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** What each folder of src/ may import. Every other folder is refused, so imports point one way. */
const layers = {
  support: [],
  dubbo: ['support'],
  api: ['support'],
  kube: ['support'],
  stores: ['support', 'dubbo'],
  sync: ['support', 'dubbo', 'stores'],
  report: ['support', 'dubbo', 'stores', 'sync', 'api'],
  operator: ['support', 'dubbo', 'stores', 'sync', 'api', 'kube'],
  cli: ['support', 'dubbo', 'stores', 'sync', 'api', 'kube', 'operator'],
};

const importDirection = Object.entries(layers).map(([layer, allowed]) => {
  const refused = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const pattern = { regex: `^(\\.\\./)+(${refused.join('|')})/`, message: `${layer}/ may not depend on that folder.` };
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
});

export default defineConfig(
  { ignores: ['dist'] },
  { extends: [typescript.configs.recommended], rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: 'tsconfig.json' } },
    rules: {
      complexity: ['error', { max: 14, variant: 'modified' }],
      'max-depth': ['error', 3],
      'max-params': ['error', 4],
      'max-lines': ['error', 400],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    // A forgotten await would let an assertion pass unseen.
    files: ['{test,demo,bench,scripts}/**/*.ts'],
    languageOptions: { parserOptions: { project: 'tsconfig.lint.json' } },
    rules: { '@typescript-eslint/no-floating-promises': 'error' },
  },
  importDirection,
);
