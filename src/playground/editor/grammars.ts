import type { Format } from '../../formats/document.js';
import { languages } from './monaco.js';

export const FORMATS: Format[] = ['json', 'xml'];

const STRING = /"(?:[^"\\]|\\.)*"/;

const GRAMMARS: Record<Format, languages.IMonarchLanguage> = {
  json: {
    tokenizer: {
      root: [
        [new RegExp(`${STRING.source}(?=\\s*:)`), 'key'],
        [new RegExp(`${STRING.source}?`), 'string'],
        [/-?\d[\d.eE+-]*/, 'number'],
        [/\b(?:true|false|null)\b/, 'keyword'],
        [/[{}[\],:]/, 'punctuation'],
      ],
    },
  },
  xml: {
    tokenizer: {
      root: [
        [/<!--/, 'comment', '@comment'],
        [/(<[/?]?)([\w:.-]*)/, ['punctuation', { token: 'key', next: '@tag' }]],
      ],
      tag: [
        [/"[^"]*"|'[^']*'/, 'string'],
        [/[\w:.-]+/, 'keyword'],
        [/=/, 'punctuation'],
        [/[/?]?>/, 'punctuation', '@pop'],
        [/(?=<)/, '', '@pop'],
      ],
      comment: [
        [/-->/, 'comment', '@pop'],
        [/[^-]+|-/, 'comment'],
      ],
    },
  },
};

const QUOTES: languages.IAutoClosingPairConditional = { open: '"', close: '"', notIn: ['string'] };

const EDITING: Record<Format, languages.LanguageConfiguration> = {
  json: {
    colorizedBracketPairs: [],
    brackets: [
      ['{', '}'],
      ['[', ']'],
    ],
    autoClosingPairs: [
      { open: '{', close: '}', notIn: ['string'] },
      { open: '[', close: ']', notIn: ['string'] },
      QUOTES,
    ],
  },
  xml: {
    autoClosingPairs: [QUOTES],
    autoCloseBefore: '/> \n\t',
    onEnterRules: [
      {
        beforeText: /<\w([^<>]*[^/<>])?>\s*$/,
        afterText: /^\s*<\//,
        action: { indentAction: languages.IndentAction.IndentOutdent },
      },
      { beforeText: /<\w([^<>]*[^/<>])?>\s*$/, action: { indentAction: languages.IndentAction.Indent } },
    ],
  },
};

/** Colours and bracket pairs only: all that knows about FHIR comes from the worker. */
export function registerGrammars(): void {
  for (const id of FORMATS) {
    languages.register({ id });
    languages.setMonarchTokensProvider(id, GRAMMARS[id]);
    languages.setLanguageConfiguration(id, EDITING[id]);
  }
}
