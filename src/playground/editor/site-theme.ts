import { colourToken, isDarkTheme, watchTheme } from '../browser/theme.js';
import { editor } from './monaco.js';

const THEME = 'site';

const SYNTAX = ['key', 'string', 'number', 'keyword', 'comment', 'punctuation'];

/** For each of the site's tokens, the names of Monaco's colours that are set to it. */
const COLOURS = {
  'code-bg': ['editor.background', 'editorGutter.background'],
  text: ['editor.foreground', 'editorSuggestWidget.foreground', 'editorHoverWidget.foreground'],
  'text-strong': [
    'editorLineNumber.activeForeground',
    'editorSuggestWidget.selectedForeground',
    'editorSuggestWidget.selectedIconForeground',
    'list.activeSelectionForeground',
  ],
  'text-muted': ['editorLineNumber.foreground'],
  'surface-raised': ['editorWidget.background'],
  border: ['editorIndentGuide.background1'],
  'border-strong': ['editorWidget.border', 'editorIndentGuide.activeBackground1'],
  accent: [
    'focusBorder',
    'textLink.foreground',
    'editorCursor.foreground',
    'editorInfo.foreground',
    'list.highlightForeground',
    'list.focusHighlightForeground',
  ],
  'accent-soft': ['editorSuggestWidget.selectedBackground', 'list.activeSelectionBackground'],
  danger: ['editorError.foreground'],
  warning: ['editorWarning.foreground'],
};

/** Gives the editor the site's colours, now and whenever they change. */
export function followSiteTheme(): void {
  watchTheme(() => {
    const colours = Object.entries(COLOURS).flatMap(([token, ids]) => ids.map((id) => [id, colourToken(token)]));
    editor.defineTheme(THEME, {
      base: isDarkTheme() ? 'vs-dark' : 'vs',
      inherit: false,
      rules: SYNTAX.map((token) => ({ token, foreground: colourToken(`code-${token}`) })),
      colors: {
        ...Object.fromEntries(colours),
        'editor.lineHighlightBackground': `${colourToken('accent')}0d`,
        'scrollbarSlider.background': `${colourToken('text-muted')}33`,
      },
    });
    editor.setTheme(THEME);
  });
}
