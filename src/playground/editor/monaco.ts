// Only the editor features that the playground uses: all of Monaco would be half as much again.
import 'monaco-editor/editor/contrib/suggest/browser/suggestController.js';
import 'monaco-editor/features/bracketMatching/register.js';
import 'monaco-editor/features/codeAction/register.js';
import 'monaco-editor/features/codicon/register.js';
import 'monaco-editor/features/find/register.js';
import 'monaco-editor/features/folding/register.js';
import 'monaco-editor/features/gotoError/register.js';
import 'monaco-editor/features/hover/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/snippet/register.js';
import 'monaco-editor/features/wordOperations/register.js';

export { editor, KeyCode, KeyMod, languages, MarkerSeverity, Range, type IPosition } from 'monaco-editor/editor.js';

self.MonacoEnvironment = {
  getWorker: () => new Worker(new URL('editor-worker.js', import.meta.url), { type: 'module' }),
};
