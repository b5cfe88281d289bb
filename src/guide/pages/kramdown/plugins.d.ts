// These plugins ship no types.
declare module 'markdown-it-abbr' {
  export default function abbreviations(markdown: import('markdown-it').MarkdownIt): void;
}

declare module 'markdown-it-deflist' {
  export default function definitionLists(markdown: import('markdown-it').MarkdownIt): void;
}

declare module 'markdown-it-footnote' {
  export default function footnotes(markdown: import('markdown-it').MarkdownIt): void;
}
