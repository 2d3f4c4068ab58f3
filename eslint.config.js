import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/, from the top. Each may import only those after it, so imports point one way. */
const layers = [
  ...['cli', 'tasks', 'operator', 'report', 'manifests', 'sources', 'usage'],
  ...['sync', 'stores', 'dubbo', 'api', 'kube', 'support'],
];

/** These know nothing of Kubernetes, although it comes after them. */
const withoutKubernetes = ['report', 'manifests', 'sources', 'usage', 'sync', 'stores', 'dubbo'];

const wholeZod = {
  selector: 'ImportDeclaration[source.value="zod"][importKind="value"] > ImportSpecifier[imported.name="z"]',
  message: 'Use `import * as z`, or the bundle takes all of zod, and every command starts slower.',
};

const importDirection = layers.slice(1).map((layer, index) => {
  const refused = [...layers.slice(0, index + 1), ...(withoutKubernetes.includes(layer) ? ['kube'] : [])];
  const regex = `^(\\.\\.\\u002F)+(${refused.join('|')})\\u002F`;
  const message = `${layer}/ may not depend on that folder.`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${regex}/]`, message }, wholeZod],
    },
  };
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
  {
    // Only the command line talks to the terminal.
    files: ['src/**'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr', 'argv', 'exit', 'exitCode'].map((property) => ({ object: 'process', property })),
      ],
    },
  },
);
