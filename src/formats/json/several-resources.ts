import type { Range, Repair } from '../../issues/issue.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import type { SourceText } from '../source-text.js';
import { replacing } from '../text-edits.js';
import { JsonOutline } from './outline.js';

export function severalResourcesMessage(shape: 'array' | 'run', count: number): string {
  const found =
    shape === 'array'
      ? `a JSON array of ${count === 1 ? 'one resource' : `${count} resources`}`
      : `${count} JSON documents one after another, as in NDJSON`;
  const advice = count === 1 ? 'Remove the brackets around it' : 'Put them in a Bundle, or validate each by itself';
  return `Expected one resource, but found ${found}. ${advice}.`;
}

export function arrayOfResources(source: SourceText, count: number): SyntaxProblem {
  const outline = new JsonOutline(source.text);
  const { start, end } = outline.locate([], 'value');
  const items = Array.from({ length: count }, (_, index) => outline.locate([index], 'value'));
  const message = severalResourcesMessage('array', items.length);
  const repair = intoOneResource(items, { start, end });
  return source.problem(FORMAT.severalResources, message, { start, end: start + 1 }, { repair });
}

export function runOfResources(source: SourceText, items: Range[]): SyntaxProblem {
  const start = items[1]?.start ?? 0;
  const message = severalResourcesMessage('run', items.length);
  const repair = intoOneResource(items, { start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0 });
  return source.problem(FORMAT.severalResources, message, { start, end: start + 1 }, { repair });
}

/** Rewrites only what lies around and between the items. */
function intoOneResource(items: Range[], whole: Range): Repair {
  const gaps = [...items, { start: whole.end }].map(({ start: end }, index) => ({
    start: items[index - 1]?.end ?? whole.start,
    end,
  }));
  if (items.length === 1) return { title: 'Remove the brackets', edits: gaps.map((gap) => replacing(gap, '')) };
  // An entry of a collection needs a `fullUrl` (bundle.html#bundle-unique). The UUIDs share a random start, and count up.
  const random = Math.random().toString(16).slice(2, 10).padEnd(8, '0');
  const entry = (index: number): string =>
    `\n    { "fullUrl": "urn:uuid:${random}-0000-4000-8000-${String(index).padStart(12, '0')}", "resource": `;
  const opening = `{\n  "resourceType": "Bundle",\n  "type": "collection",\n  "entry": [${entry(0)}`;
  const edits = gaps.map((gap, index) =>
    replacing(gap, index === 0 ? opening : index === items.length ? ' }\n  ]\n}' : ` },${entry(index)}`),
  );
  return { title: 'Put the resources in a Bundle', edits };
}
