import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import type { FhirDocument } from '../../src/formats/document.js';
import type { Range } from '../../src/issues/issue.js';
import { PACKAGE_ROOT } from '../../src/packages/bundled.js';

export function underlined(text: string, range: Range | undefined) {
  return range && text.slice(range.start, range.end);
}

/** Each problem as its rule, the text that it underlines and, if it has one, its path. */
export function problemsOf({ problems, text = '' }: FhirDocument) {
  return problems.map(({ rule, range, path }) => [rule, underlined(text, range), ...(path ? [path] : [])]);
}

/** A seeded choice of the small files in one of HL7's packages. */
export function sampleExamples(packageName: string, count: number) {
  const folder = join(PACKAGE_ROOT, 'node_modules', packageName);
  const files = readdirSync(folder).filter((file) => /^[A-Z].*\.json$/.test(file));
  // One resource type after another, or the thousands of value sets would crowd out the rest.
  const types = [...new Set(files.map((file) => file.split('-')[0]))];
  const pick = fc
    .constantFrom(...types)
    .chain((type) => fc.constantFrom(...files.filter((file) => file.startsWith(`${type}-`))));
  return fc
    .sample(pick, { seed: 7, numRuns: count })
    .filter((file) => statSync(join(folder, file)).size < 60_000)
    .map((file) => ({ file, text: readFileSync(join(folder, file), 'utf8') }));
}

const DEBRIS = [
  ...[
    '{',
    '}',
    '[',
    ']',
    '"',
    "'",
    ',',
    ':',
    '\\',
    '//',
    '/*',
    '\n',
    '“',
    '”',
    '\u00A0',
    '\uFEFF',
    '\0',
    '😀',
    '\uD83D',
  ],
  ...[
    '<',
    '>',
    '</',
    '/>',
    '=',
    '&',
    '&#0;',
    '<!--',
    '<![CDATA[',
    '<?',
    '<!DOCTYPE',
    '```',
    'null',
    '1.0',
    '__proto__',
    '_',
  ],
];

/** One of the texts after a few cuts, repeats and stray characters, as careless editing leaves it. */
export function mangled(texts: string[]) {
  const change = fc.record({
    at: fc.nat(),
    removed: fc.constantFrom(0, 0, 1, 1, 2, 7, 40, 100_000),
    added: fc.oneof(fc.constantFrom('', ...DEBRIS), fc.nat()),
  });
  return fc.tuple(fc.constantFrom(...texts), fc.array(change, { minLength: 1, maxLength: 4 })).map(([whole, changes]) =>
    changes.reduce((text, { at, removed, added }) => {
      const start = at % (text.length + 1);
      const inserted = typeof added === 'string' ? added : whole.slice(added % whole.length).slice(0, 30);
      return text.slice(0, start) + inserted + text.slice(start + removed);
    }, whole),
  );
}
