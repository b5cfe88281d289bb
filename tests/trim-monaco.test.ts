import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { trimMonaco } from '../scripts/trim-monaco.js';

const bundle = (...patterns: Parameters<typeof trimMonaco>) =>
  build({
    entryPoints: ['monaco-editor/base/common/strings.js'],
    bundle: true,
    write: false,
    logLevel: 'silent',
    plugins: [trimMonaco(...patterns)],
  });

it('trimming Monaco fails when a module or a cut matches nothing', async () => {
  await expect(bundle(new Map(), [[/strings\.js$/, /JSON\.parse/g, 'String']])).resolves.toMatchObject({ errors: [] });
  await expect(bundle(new Map([['renamed.js', []]]), [])).rejects.toThrow('Nothing in Monaco matches renamed.js');
  await expect(bundle(new Map(), [[/strings\.js$/, /no such text/, '']])).rejects.toThrow('/no such text/');
});
