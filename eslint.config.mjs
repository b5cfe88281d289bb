import { builtinModules } from 'node:module';
import js from '@eslint/js';
import astro from 'eslint-plugin-astro';
import globals from 'globals';
import typescript from 'typescript-eslint';

const portable = ['fhir', 'formats', 'fhirpath', 'snapshot', 'terminology', 'validator', 'language', 'requests'];
const hosted = ['packages', 'guide', 'exports', 'site', 'playground', 'cli'];
const portability = 'This folder runs in Node and in a Web Worker alike.';

export default [
  { ignores: ['lib/', 'packs/', 'dist/', '**/.astro/', '**/.igloo/', 'test-results/', 'playwright-report/'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  ...astro.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      // FHIR resources are open records whose keys come from definitions.
      '@typescript-eslint/no-dynamic-delete': 'off',
    },
  },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts', 'bench/**/*.ts'],
    ignores: ['**/*.test.ts', '**/*.astro/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/*.test.ts', 'tests/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  {
    files: portable.map((folder) => `src/${folder}/**/*.ts`),
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          paths: builtinModules.map((name) => ({ name, message: portability })),
          patterns: [
            { regex: `^(node:|astro|@astrojs/|monaco-editor|(\\.\\./)+(${hosted.join('|')})/)`, message: portability },
          ],
        },
      ],
      'no-restricted-globals': [
        'error',
        ...['process', 'Buffer', 'window', 'document', 'fetch', 'XMLHttpRequest'].map((name) => ({
          name,
          message: portability,
        })),
      ],
    },
  },
];
