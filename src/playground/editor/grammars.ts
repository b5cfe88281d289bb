import type { Format } from '../../formats/document.js';
import { languages } from './monaco.js';

/** The language of a large text, which Monaco would take seconds of the page's time to colour. */
export const UNCOLOURED = 'plaintext';

const FORMATS: Format[] = ['json', 'xml'];

/** The languages that an instance can be in. */
export const INSTANCE_LANGUAGES = [...FORMATS, UNCOLOURED];

export type Language = Format | 'fsh';

const STRING = /"(?:[^"\\]|\\.)*"/;

const GRAMMARS: Record<Language, languages.IMonarchLanguage> = {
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
  fsh: {
    tokenizer: {
      root: [
        [/^\s*[A-Z][A-Za-z]*(?=\s*:)/, 'key'],
        [/[a-z]+:\/\/[^\s#()]+/, ''],
        [/\/\/.*/, 'comment'],
        [/\/\*/, 'comment', '@comment'],
        [/"""/, 'string', '@text'],
        [new RegExp(`${STRING.source}?`), 'string'],
        [/#\S+|\d*\.\.[\d*]*/, 'number'],
        [/(?:and|codes|contains|exclude|from|include|insert|named|obeys|only|or|true|false|MS|SU)(?!\S)/, 'keyword'],
        [/[\w.$^-]+/, ''],
        [/[*=]/, 'punctuation'],
      ],
      comment: [
        [/\*\//, 'comment', '@pop'],
        [/[^*]+|\*/, 'comment'],
      ],
      text: [
        [/"""/, 'string', '@pop'],
        [/[^"]+|"/, 'string'],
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

const EDITING: Record<Language, languages.LanguageConfiguration> = {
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
  fsh: { autoClosingPairs: [QUOTES], comments: { lineComment: '//', blockComment: ['/*', '*/'] } },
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
  for (const id of [...FORMATS, 'fsh'] as const) {
    languages.register({ id });
    languages.setMonarchTokensProvider(id, GRAMMARS[id]);
    languages.setLanguageConfiguration(id, EDITING[id]);
  }
}
