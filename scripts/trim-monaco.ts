import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Plugin } from 'esbuild';

/**
 * Monaco's core imports these whether or not they are used: diff views, GPU rendering, the command palette, trees,
 * menus, tables, Tree-sitter, and the hovers of features that are left out. The browser tests use every feature that is left in.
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
  ['inlineCompletionsHintsWidget.js', ['InlineSuggestionHintsContentWidget']],
  ['menu.js', ['Menu']],
  ['selectBox.js', ['SelectBox', 'SeparatorSelectOption']],
  ['tableWidget.js', ['Table']],
  ['treeSitterSyntaxTokenBackend.js', ['TreeSitterSyntaxTokenBackend']],
  ['colorDetector.js', ['ColorDetector', 'ColorDecorationInjectedTextMarker']],
]);

/** What is cut out of the modules that stay. */
const CUTS: [file: RegExp, expression: RegExp, replacement: string][] = [
  // Long strings that only a settings editor or the Unicode highlighter would read.
  [
    /(editorOptions|editorConfigurationSchema|editorColorRegistry|Colors|listService)\.js$/,
    /\blocalize\(\d+, ("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\)/g,
    "''",
  ],
  [/common.strings\.js$/, /JSON\.parse\('[^']*'\)/g, "''"],
  // The minimap is made even when it is switched off.
  [/editor.browser.view\.js$/, /^.*\b[Mm]inimap\b.*$/gm, ''],
  // A mere marker. To give it a stack trace, V8 may parse the whole bundle a second time.
  [/common.contextkey\.js$/, /(?<=_parseError = )new Error\(\)/, '{}'],
];

/** Monaco is half of all that a reader downloads before the first verdict. */
export const trimMonaco: Plugin = {
  name: 'trim-monaco',
  setup(bundler) {
    bundler.onLoad({ filter: /monaco-editor.*\.js$/ }, async ({ path }) => {
      const names = UNUSED_MODULES.get(basename(path));
      if (names) return { contents: names.map((name) => `export class ${name} {}`).join('\n') };
      const cut = CUTS.find(([file]) => file.test(path));
      return cut && { contents: (await readFile(path, 'utf8')).replace(cut[1], cut[2]) };
    });
  },
};
