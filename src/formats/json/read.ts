// https://hl7.org/fhir/json.html, which builds on RFC 8259
import { isResource, type JsonValue } from '../../fhir/types.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { encodedResource } from '../encoded-resource.js';
import { densityProblem, TOO_DEEP } from '../limit-messages.js';
import type { Reading, SourceText } from '../source-text.js';
import { lineFrom, skipSpace } from '../text-edits.js';
import { mendJson } from './mend.js';
import { findTooDeep, JsonOutline } from './outline.js';
import { auditQuickly } from './quick-audit.js';
import { auditFully } from './full-audit.js';
import { arrayOfResources } from './several-resources.js';

/** From this length on, depth is checked before parsing: millions of open brackets would fill the memory first. */
const LARGE_TEXT = 1 << 20;

export function readJson(source: SourceText): Reading {
  const refusal =
    source.text.length > LARGE_TEXT ? (depthProblem(source) ?? densityProblem(source.text, 'json')) : undefined;
  if (refusal) return { problems: [refusal] };
  const value = parse(source.text);
  if (value !== undefined) return audit(source, value);

  const encoded = encodedResource(source);
  if (encoded) return { problems: [encoded] };
  const { edits, problems } = mendJson(source);
  if (problems.some(({ severity }) => severity === 'fatal')) return { problems };
  const mended = source.mended(edits);
  const meant = parse(mended.text);
  const reading = meant === undefined ? { problems: [notJson(source)] } : audit(mended, meant);
  return { ...reading, problems: [...problems, ...reading.problems] };
}

function parse(text: string): JsonValue | undefined {
  try {
    return JSON.parse(text) as JsonValue;
  } catch {
    return undefined;
  }
}

/** Finds what `JSON.parse` accepts without complaint, such as duplicate keys. */
function audit(source: SourceText, value: JsonValue): Reading {
  if (Array.isArray(value) && value.some(isResource)) return { problems: [arrayOfResources(source, value.length)] };
  const keys = auditQuickly(source.text, value);
  const isSound = keys !== undefined;
  const refusal = isSound ? undefined : (depthProblem(source) ?? encodedResource(source));
  if (refusal) return { problems: [refusal] };
  let outline: JsonOutline | undefined;
  return {
    value,
    problems: isSound ? [] : auditFully(source, value),
    locate: (pointer, part) =>
      source.original(
        keys?.locate(pointer, part) ?? (outline ??= new JsonOutline(source.text, !isSound)).locate(pointer, part),
      ),
  };
}

function depthProblem(source: SourceText): SyntaxProblem | undefined {
  const start = findTooDeep(source.text);
  return start === undefined ? undefined : source.problem(FORMAT.tooDeep, TOO_DEEP, { start, end: start + 1 });
}

function notJson(source: SourceText): SyntaxProblem {
  const range = lineFrom(source.text, skipSpace(source.text, 0));
  return source.problem(FORMAT.jsonSyntax, 'The text has too many faults to be read as JSON.', range);
}
