import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Plugin } from 'esbuild';

/**
 * Monaco's core imports these whether or not they are used: diff views, GPU rendering, the command palette, trees,
 * and the hovers of features that are left out. The browser tests use every feature that is left in.
 */
const UNUSED_MODULES = new Map([
  ['diffEditorWidget.js', ['DiffEditorWidget']],
  ['multiDiffEditorWidget.js', ['MultiDiffEditorWidget']],
  ['linesDiffComputers.js', ['linesDiffComputers']],
  ['viewGpuContext.js', ['ViewGpuContext']],
  ['viewLinesGpu.js', ['ViewLinesGpu']],
  ['rulersGpu.js', ['RulersGpu']],
  ['gpuMark.js', ['GpuMarkOverlay']],
  ['goToDefinitionAtPosition.js', ['GotoDefinitionAtPositionEditorContribution']],
  ['hoverColorPickerParticipant.js', ['ColorHover', 'HoverColorPickerParticipant']],
  ['nativeEditContext.js', ['NativeEditContext']],
  ['standaloneQuickInputService.js', ['StandaloneQuickInputService']],
  ['abstractTree.js', ['TreeFindMode', 'TreeFindMatchType']],
  ['asyncDataTree.js', ['AsyncDataTree', 'CompressibleAsyncDataTree']],
  ['dataTree.js', ['DataTree']],
  ['objectTree.js', ['ObjectTree', 'CompressibleObjectTree']],
  ['inlayHintsHover.js', ['InlayHintsHover']],
]);

/** Long strings that only a settings editor or the Unicode highlighter would read, by the files that hold them. */
const UNUSED_STRINGS: [file: RegExp, expression: RegExp][] = [
  [
    /(editorOptions|editorConfigurationSchema|editorColorRegistry|Colors|listService)\.js$/,
    /\blocalize\(\d+, ("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\)/g,
  ],
  [/common.strings\.js$/, /JSON\.parse\('[^']*'\)/g],
];

/** Monaco is half of all that a reader downloads before the first verdict. */
export const trimMonaco: Plugin = {
  name: 'trim-monaco',
  setup(bundler) {
    bundler.onLoad({ filter: /monaco-editor.*\.js$/ }, async ({ path }) => {
      const names = UNUSED_MODULES.get(basename(path));
      if (names) return { contents: names.map((name) => `export class ${name} {}`).join('\n') };
      const unused = UNUSED_STRINGS.find(([file]) => file.test(path))?.[1];
      return unused && { contents: (await readFile(path, 'utf8')).replace(unused, "''") };
    });
  },
};
