import type { Rule } from '../issues/issue.js';

function rule(name: string, severity: Rule['severity'], summary: string, code: Rule['code'] = 'structure'): Rule {
  return { id: `format-${name}`, code, severity, summary };
}

/** A `fatal` problem ends the reading. After an `error`, the resource is still read and validated. */
export const FORMAT = {
  empty: rule('empty', 'fatal', 'The input holds nothing.'),
  unrecognised: rule(
    'unrecognised',
    'fatal',
    'The input is not FHIR JSON or FHIR XML: an HTML page, say, or an archive.',
  ),
  tooLarge: rule('too-large', 'fatal', 'The document is over the size limit.', 'too-long'),
  tooDeep: rule('too-deep', 'fatal', 'The document is nested past the depth limit.', 'too-costly'),
  encoding: rule('encoding', 'warning', 'The bytes are not UTF-8. It is an error for XML to declare another encoding.'),
  encoded: rule('encoded', 'fatal', 'The whole resource is escaped or encoded, as in a log, a spreadsheet or base64.'),
  cutOff: rule('cut-off', 'fatal', 'The start or the end of the document is missing.'),
  severalResources: rule('several-resources', 'fatal', 'An array or a run of resources stands where one is expected.'),
  markdownFence: rule('markdown-fence', 'error', 'A Markdown code fence surrounds the resource.'),
  httpHeaders: rule('http-headers', 'error', 'HTTP headers stand before the resource.'),
  surroundingText: rule('surrounding-text', 'error', 'Other text, such as a command, stands around the resource.'),
  curlyQuotes: rule('curly-quotes', 'error', 'Typographic quotes stand where the syntax needs straight ones.'),
  specialSpace: rule(
    'special-space',
    'error',
    'A no-break or invisible space stands where the syntax needs a plain one.',
  ),
  jsonSyntax: rule('json-syntax', 'fatal', 'The text is not well-formed JSON.'),
  trailingComma: rule('trailing-comma', 'error', 'A comma follows the last item of a JSON object or array.'),
  missingComma: rule('missing-comma', 'error', 'Two JSON items have no comma between them.'),
  comment: rule('comment', 'error', 'JSON has no comments.'),
  singleQuotes: rule('single-quotes', 'error', 'A JSON string is in single quotes.'),
  unquotedName: rule('unquoted-name', 'error', 'A JSON property name has no quotes.'),
  literal: rule('literal', 'error', 'A JSON `true`, `false` or `null` is spelt as in another language.'),
  escape: rule('escape', 'error', 'A character that must be escaped is not, or an escape does not exist.'),
  duplicateKey: rule('duplicate-key', 'error', 'A JSON object has the same property twice.'),
  xmlSyntax: rule('xml-syntax', 'fatal', 'The text is not well-formed XML.'),
  dtd: rule('xml-dtd', 'fatal', 'FHIR XML must not have a document type declaration.', 'security'),
  namespace: rule('xml-namespace', 'error', 'An element is not in the FHIR namespace.'),
  order: rule('xml-order', 'error', 'XML elements are not in the order of their definition.'),
  attribute: rule('xml-attribute', 'error', 'An XML element has an attribute that FHIR does not define for it.'),
  element: rule(
    'xml-element',
    'error',
    'An XML element stands for an attribute, a JSON-only name or a second resource.',
  ),
  text: rule('xml-text', 'error', 'An XML element outside the narrative holds text.'),
  instruction: rule('xml-instruction', 'warning', 'FHIR XML should not hold processing instructions.'),
} as const;

export const FORMAT_RULES: readonly Rule[] = Object.values(FORMAT);
