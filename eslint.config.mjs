import { builtinModules } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import astro from 'eslint-plugin-astro';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, lowest first. A folder imports only from the lines before its own, types included. */
const layers = [
  ['fhir'],
  ['issues', 'i18n'],
  ['formats', 'terminology'],
  ['fhirpath', 'snapshot'],
  ['validator', 'packages'],
  ['language', 'requests', 'compare', 'report'],
  ['guide'],
  ['exports'],
  ['playground'],
  ['site'],
  ['cli'],
];
const hosted = ['packages', 'guide', 'exports', 'playground', 'site', 'cli'];
const portable = layers.flat().filter((folder) => !hosted.includes(folder));
const portability = 'This folder runs in Node and in a Web Worker alike.';

const source = fileURLToPath(new URL('src', import.meta.url));
const folderOf = (file) => relative(source, file).split(sep)[0];
const layerOf = (folder) => layers.findIndex((layer) => layer.includes(folder));

/** Resolves each import, because a pattern cannot tell `site/pages/playground/` from `playground/`. */
const oneWayDown = {
  create(context) {
    const from = folderOf(context.filename);
    const check = ({ source: specifier }) => {
      if (typeof specifier?.value !== 'string' || !specifier.value.startsWith('.')) return;
      const to = folderOf(join(dirname(context.filename), specifier.value));
      if (to === from) return;
      if (layerOf(to) < 0 || layerOf(to) >= layerOf(from))
        context.report({ node: specifier, message: `${from}/ may import only from the layers below it, not ${to}/.` });
      else if (portable.includes(from) && !portable.includes(to))
        context.report({ node: specifier, message: `${portability} ${to}/ does not.` });
    };
    const imports = 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType';
    return { [imports]: check };
  },
};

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
    files: ['src/*/**/*.{ts,astro}'],
    ignores: ['**/*.test.ts'],
    plugins: { igloo: { rules: { 'one-way-down': oneWayDown } } },
    rules: { 'igloo/one-way-down': 'error' },
  },
  {
    files: portable.map((folder) => `src/${folder}/**/*.ts`),
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          paths: builtinModules.map((name) => ({ name, message: portability })),
          patterns: [{ regex: '^(node:|astro|@astrojs/|monaco-editor)', message: portability }],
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
