// NDJSON has one resource on each line (nd-json.html). Each question about it is put to the line concerned.
import type { Definitions } from '../fhir/definitions.js';
import { readDocument } from '../formats/read.js';
import type { Issue, Range, TextEdit } from '../issues/issue.js';
import { FORMAT } from '../issues/rules/formats.js';
import { verdictOf } from '../issues/verdict.js';
import { toOperationOutcome } from '../validator/outcome.js';
import { resourceTypeOf } from './resource-type.js';
import type { Diagnosis, Entry, LanguageOptions, LanguageService } from './types.js';

/** The fix that makes a Bundle reads the whole text once more, at every check. */
const LONGEST_TEXT_TO_BUNDLE = 500_000;

interface Line {
  text: string;
  start: number;
  options: LanguageOptions;
}

/** The same service, which also takes NDJSON. */
export function withNdjson(service: LanguageService, definitions: Definitions): LanguageService {
  // An edit changes one line, so the others' results are kept from the last check.
  let known = new Map<string, Diagnosis>();

  const linesOf = (text: string, { profile, profilesAt, ...shared }: LanguageOptions = {}): Line[] | undefined => {
    if (!/^\s*\{[^\n]*\}\s*\n\s*\{/.test(text)) return undefined;
    const profileType = profile && definitions.find(profile, 'StructureDefinition')?.entry.type;
    return [...text.matchAll(/\S[^\r\n]*/g)].map(({ 0: line, index: start }, number) => {
      const chosen = profilesAt?.[number];
      // The chosen profile is for the lines of its type.
      const isOtherType = profileType && resourceTypeOf(line) !== profileType;
      const options =
        chosen === undefined ? { profile: isOtherType ? undefined : profile } : { profile: chosen, match: false };
      return { text: line, start, options: { ...shared, ...options } };
    });
  };

  const diagnoseLines = (text: string, lines: Line[]): Diagnosis => {
    const earlier = known;
    known = new Map();
    const entries = lines.map(({ text, start, options }, number): Entry => {
      const key = JSON.stringify(options) + text;
      const diagnosis = earlier.get(key) ?? service.diagnose(text, options);
      known.set(key, diagnosis);
      const { resourceType: type = '?', id, profiles } = diagnosis;
      const range = { start, end: start + 1 };
      const issues = diagnosis.issues.map((issue) => ({
        ...issue,
        range: issue.range ? moved(issue.range, start) : range,
      }));
      return { key: String(number), type, id, range, profiles, issues, verdict: verdictOf(issues) };
    });
    const issues = [...entries.flatMap((entry) => entry.issues), ...offerBundle(text, definitions)];
    return { format: 'json', profiles: [], issues, entries, coverage: [], slices: [] };
  };

  const lineAt = (text: string, offset: number, options?: LanguageOptions): Line | undefined =>
    linesOf(text, options)?.findLast(({ start }) => start <= offset);

  return {
    ...service,
    diagnose(text, options) {
      const lines = linesOf(text, options);
      return lines ? diagnoseLines(text, lines) : service.diagnose(text, options);
    },
    outcome(text, options) {
      const lines = linesOf(text, options);
      if (!lines) return service.outcome(text, options);
      return toOperationOutcome({
        document: readDocument(text, definitions),
        issues: diagnoseLines(text, lines).issues,
      });
    },
    openCodes(text, options) {
      const all = linesOf(text, options)?.flatMap((line) => service.openCodes(line.text, line.options));
      return all
        ? [...new Map(all.map((one) => [JSON.stringify(one), one])).values()]
        : service.openCodes(text, options);
    },
    learn(answers) {
      known.clear();
      service.learn(answers);
    },
    complete(text, offset, options) {
      const line = lineAt(text, offset, options);
      if (!line) return service.complete(text, offset, options);
      if (offset > line.start + line.text.length) return [];
      return service.complete(line.text, offset - line.start, line.options).map((completion) => ({
        ...completion,
        range: moved(completion.range, line.start),
        snippet: onOneLine(completion.snippet),
        otherEdits: completion.otherEdits?.map((edit) => movedEdit(edit, line)),
      }));
    },
    hover(text, offset, options) {
      const line = lineAt(text, offset, options);
      if (!line) return service.hover(text, offset, options);
      const hover = service.hover(line.text, offset - line.start, line.options);
      return hover && { ...hover, range: moved(hover.range, line.start) };
    },
    fixes(text, issue, options) {
      const isOfLine = issue.range && !(issue.rule === FORMAT.severalResources.id && issue.severity === 'information');
      const line = isOfLine ? lineAt(text, issue.range?.start ?? 0, options) : undefined;
      if (!line) return service.fixes(text, issue, options);
      const inLine = { ...issue, range: issue.range && moved(issue.range, -line.start) };
      return service
        .fixes(line.text, inLine, line.options)
        .map(({ title, edits }) => ({ title, edits: edits.map((edit) => movedEdit(edit, line)) }));
    },
  };
}

/** A note that the text was taken as NDJSON, with the fix that puts its lines in a Bundle. */
function offerBundle(text: string, definitions: Definitions): Issue[] {
  if (text.length > LONGEST_TEXT_TO_BUNDLE) return [];
  const { id: rule, code } = FORMAT.severalResources;
  const { repair, range } = readDocument(text, definitions).problems.find((problem) => problem.rule === rule) ?? {};
  if (!repair) return [];
  const message = 'This is NDJSON, so each line was checked by itself.';
  return [
    {
      rule,
      code,
      severity: 'information',
      message,
      path: '',
      pointer: [],
      range,
      fixes: [{ kind: 'text', ...repair }],
    },
  ];
}

function moved({ start, end }: Range, by: number): Range {
  return { start: start + by, end: end + by };
}

function movedEdit(edit: TextEdit, { start }: Line): TextEdit {
  return { ...moved(edit, start), text: onOneLine(edit.text) };
}

function onOneLine(json: string): string {
  return json.replace(/\n[ \t]*/g, '');
}
