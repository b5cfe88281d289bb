// Reads a terminology server's responses. Whatever does not clearly say yes or no is taken as no answer at all.
import type { ValueSetExpansion } from 'fhir/r5.js';
import { parseCanonical } from '../../fhir/canonical.js';
import { choiceValue } from '../../fhir/element.js';
import { objectOf, objectsOf, textOf } from '../../fhir/loose-json.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import { unknown, type Unknown } from '../answer.js';
import { SNOMED_CT } from '../external-systems.js';
import type { Question } from '../questions.js';
import { noAnswers, type Answers, type ListedCode, type RecordedCode } from '../recorded/answers.js';
import { flattenContains, marksOfIncompleteness } from '../stored-expansion.js';

/** The codes of `tx-issue-type` and `issue-type` which say that the server could not decide. */
const UNDECIDED_ISSUE =
  /^(not-found|not-supported|too-costly|vs-invalid|version-error|exception|timeout|transient|incomplete)$/;
const REFUSING_ISSUE = /^(invalid-code|invalid-display|(this-code-)?not-in-vs)$/;
/** Servers outside HL7's ecosystem say so only in words. */
const UNDECIDED_WORDS =
  /(unknown|unsupported|unrecogni[sz]ed) (code ?)?system|(code ?system|value ?set)( \S+)? (is |was )?(unknown|not (known|found|supported|available|loaded))|could not be (found|resolved|validated|expanded)|(unable|failed) to (find|locate|resolve|expand|provide|check)|too costly|fragment/i;
/** Units, languages and MIME types cannot be listed either. */
const OTHER_GRAMMARS = /^(http:\/\/unitsofmeasure\.org|urn:ietf:)/;
const LONGEST_MESSAGE = 200;

export interface ExpansionPage {
  codes: (ListedCode & { system: string })[];
  /** Of the entries on the page, with those that have no code. */
  size: number;
  offset?: number;
  total?: number;
  /** The server says that it left codes out, in a way that further pages do not mend. */
  isPartial: boolean;
  uses: string[];
  about: { version?: string; title?: string; copyright?: string };
}

export function readExpansionPage(body: unknown): ExpansionPage | undefined {
  const valueSet = objectOf(body);
  if (valueSet.resourceType !== 'ValueSet' || !isJsonObject(valueSet.expansion)) return undefined;
  const { offset, total } = valueSet.expansion;
  const expansion = valueSet.expansion as unknown as ValueSetExpansion;
  const entries = flattenContains(expansion.contains);
  const uses = valuesOf(valueSet.expansion, /^(used-codesystem|version)$/).flatMap((value) => textOf(value) ?? []);
  const systems = [...uses.map((one) => parseCanonical(one).url), ...entries.map(({ system }) => String(system))];
  // Servers mark every filter on SNOMED CT as unclosed, because expressions cannot be listed. Its concepts all are.
  const isOpenForExpressions =
    total !== undefined && systems.includes(SNOMED_CT) && !systems.some((one) => OTHER_GRAMMARS.test(one));
  const marks = marksOfIncompleteness(expansion).filter(
    (mark) => mark !== 'valueset-unclosed' || !isOpenForExpressions,
  );
  return {
    codes: entries.flatMap(({ system, code, display, inactive, abstract }) =>
      typeof system === 'string'
        ? {
            system,
            code,
            display: textOf(display),
            inactive: inactive === true || undefined,
            abstract: abstract === true || undefined,
          }
        : [],
    ),
    size: entries.length,
    offset: typeof offset === 'number' ? offset : undefined,
    total: typeof total === 'number' ? total : undefined,
    isPartial: marks.length > 0 || entries.some(({ system }) => typeof system !== 'string'),
    uses,
    about: {
      version: textOf(valueSet.version),
      title: textOf(valueSet.title ?? valueSet.name),
      copyright: textOf(valueSet.copyright),
    },
  };
}

export function isTooCostly(body: unknown): boolean {
  return objectsOf(objectOf(body).issue).some((issue) => typesOf(issue).includes('too-costly'));
}

/** What an OperationOutcome says, on one line. */
export function outcomeText(body: unknown): string | undefined {
  const [first] = objectsOf(objectOf(body).issue);
  return oneLine(objectOf(first?.details).text ?? first?.diagnostics);
}

/** Reads the response to `$validate-code`. */
export function readValidation(body: unknown, question: Question): Answers | Unknown {
  const response = objectOf(body);
  const value = (name: string): JsonValue | undefined => valuesOf(response, new RegExp(`^${name}$`))[0];
  const [result, message] = [value('result'), textOf(value('message')) ?? ''];
  if (typeof result !== 'boolean') return unknown(outcomeText(body) ?? 'the response has no `result`');
  const issues = objectsOf(objectOf(value('issues')).issue).filter(({ severity }) => severity !== 'information');
  const types = issues.flatMap(typesOf);
  const isTyped = issues.some(({ details }) => objectOf(details).coding !== undefined);
  const isUndecided =
    value('x-(caused-by-)?unknown-system') !== undefined ||
    types.some((type) => UNDECIDED_ISSUE.test(type)) ||
    (!result && !isTyped && UNDECIDED_WORDS.test(message)) ||
    (!result && isTyped && !types.some((type) => REFUSING_ISSUE.test(type))) ||
    // A code without a system is in the value set with more than one.
    (types.includes('cannot-infer') && /multiple/i.test(message)) ||
    // A fragment of a code system lets any code pass, with a warning.
    (result && types.includes('invalid-code'));
  if (isUndecided)
    return unknown(oneLine(message) ?? outcomeText(value('issues')) ?? 'it does not know the code system');

  const { valueSet, system, version, code, display } = question;
  const used = textOf(value('version'));
  const answers = { ...noAnswers(), codeSystems: used && system ? [`${system}|${used}`] : [] };
  if (valueSet)
    return {
      ...answers,
      memberships: [{ url: valueSet.url, digest: valueSet.digest, system, version, code, member: result }],
    };
  const isWrongDisplay =
    display !== undefined && (isTyped ? types.includes('invalid-display') : !result && /display/i.test(message));
  const record: RecordedCode = {
    system: String(system),
    version,
    code,
    exists: result || (isWrongDisplay && !types.includes('invalid-code')),
  };
  if (record.exists) {
    record.display = textOf(value('display'));
    record.inactive = value('inactive') === true || undefined;
    // A display that the server lets pass with a warning, as for another language, is not made an error here.
    if (display !== undefined && display !== record.display)
      record[result ? 'otherDisplays' : 'wrongDisplays'] = [display];
  }
  return { ...answers, codes: [record] };
}

/** The values, or resources, of the parameters with a name. */
export function valuesOf(holder: JsonObject, name: RegExp): (JsonValue | undefined)[] {
  return objectsOf(holder.parameter)
    .filter((parameter) => name.test(String(parameter.name)))
    .map((parameter) => parameter.resource ?? choiceValue(parameter, 'value')?.value);
}

function typesOf({ code, details }: JsonObject): string[] {
  return [code, ...objectsOf(objectOf(details).coding).map((coding) => coding.code)].map(String);
}

function oneLine(text: unknown): string | undefined {
  return textOf(text)
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .replaceAll('`', "'")
    .slice(0, LONGEST_MESSAGE)
    .replace(/\.$/, '');
}
