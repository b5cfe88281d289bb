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

/** Modules with long descriptions that only a settings editor would show. */
const DESCRIBED_MODULES = [
  /editorOptions\.js$/,
  /editorConfigurationSchema\.js$/,
  /editorColorRegistry\.js$/,
  /Colors\.js$/,
  /listService\.js$/,
];
const DESCRIPTION = /\blocalize\(\d+, ("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\)/g;

type Cut = [file: RegExp, expression: RegExp, replacement: string];

/** What is cut out of the modules that stay. */
const CUTS: Cut[] = [
  ...DESCRIBED_MODULES.map((file): Cut => [file, DESCRIPTION, "''"]),
  // The tables of the Unicode highlighter.
  [/common.strings\.js$/, /JSON\.parse\('[^']*'\)/g, "''"],
  // The minimap is made even when it is switched off.
  [/editor.browser.view\.js$/, /^.*\b[Mm]inimap\b.*$/gm, ''],
  // This error is only compared by identity. To give it a stack trace, V8 may parse the whole bundle a second time.
  [/common.contextkey\.js$/, /(?<=_parseError = )new Error\(\)/, '{}'],
];

/**
 * Monaco is half of all that a reader downloads before the first verdict. The bundling fails if a module or a cut is
 * not found, so that an upgrade of Monaco cannot undo the trimming unnoticed.
 */
export function trimMonaco(unusedModules = UNUSED_MODULES, cuts = CUTS): Plugin {
  return {
    name: 'trim-monaco',
    setup(bundler) {
      const unmatched = new Set<string | Cut>([...unusedModules.keys(), ...cuts]);
      bundler.onLoad({ filter: /monaco-editor.*\.js$/ }, async ({ path }) => {
        const names = unusedModules.get(basename(path));
        unmatched.delete(basename(path));
        if (names) return { contents: names.map((name) => `export class ${name} {}`).join('\n') };
        const cut = cuts.find(([file]) => file.test(path));
        if (!cut) return undefined;
        const source = await readFile(path, 'utf8');
        const contents = source.replace(cut[1], cut[2]);
        if (contents !== source) unmatched.delete(cut);
        return { contents };
      });
      bundler.onEnd(() => ({
        errors: [...unmatched].map((pattern) => {
          const named = typeof pattern === 'string' ? pattern : `${pattern[1]} in ${pattern[0]}`;
          return { text: `Nothing in Monaco matches ${named}. Update scripts/trim-monaco.ts.` };
        }),
      }));
    },
  };
}
