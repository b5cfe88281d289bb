// Checks a code, and the display beside it, against its code system (terminologies.html#simple).
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textOf } from '../../../fhir/loose-json.js';
import { CODE } from '../../../issues/rules/terminology.js';
import { quote } from '../../../issues/wording.js';
import { checkDigitFault } from '../../../terminology/check-digits.js';
import type { Editions } from '../../../terminology/code-systems.js';
import type { Concept, Lookup } from '../../../terminology/concept.js';
import { codedParts, codeOf } from '../../../terminology/membership.js';
import { noteQuestions } from '../../../terminology/questions.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { CodeQuery, KnownValueSet } from '../../../terminology/value-set.js';
import type { RuleContext } from '../../context.js';
import { setTo, unknownCode } from './advice.js';
import { displayFault, isDisplayUndecided } from './display.js';
import { reportFromSystem } from './stand-in.js';

/** The codings whose check waits for the profiles, each with the value sets that it has been bound to so far. */
const waiting = new WeakMap<InstanceNode, KnownValueSet[]>();

/**
 * A binding can change the result in two ways: its value set may pin one of several loaded versions of the code system,
 * or its recorded expansion may be all that is known of the code. Only then does the check wait for the profiles.
 */
export function checkCode(node: InstanceNode, code: string, editions: Editions, context: RuleContext): void {
  const found = lookupIn(editions, code);
  const isVersionOpen = editions[0].hasOtherVersions && node.json?.version === undefined;
  if (!isVersionOpen && (found.answer !== 'unknown' || context.terminology.records.isEmpty))
    return report(node, found, editions, context);
  waiting.set(node, []);
  context.afterProfiles(() => checkAsBound(node, editions, context), node);
}

/** Tells the checks that wait on a node's codings about one of its bindings. */
export function noteBinding(node: InstanceNode, valueSet: KnownValueSet): void {
  if (node.type.kind !== 'primitive') for (const part of codedParts(node)) waiting.get(part)?.push(valueSet);
}

function checkAsBound(node: InstanceNode, unbound: Editions, context: RuleContext): void {
  const query = codeOf(node) as CodeQuery;
  const holders = (waiting.get(node) ?? []).filter((valueSet) => valueSet.contains(query).answer === 'yes');
  const pinned = query.version === undefined ? holders.flatMap(({ edition }) => edition.systemsOf(query)) : [];
  const [first, ...others] = pinned.filter((system) => system.lookup(query.code).answer === 'yes');
  const editions: Editions = first ? [first, ...others] : unbound;
  let found = lookupIn(editions, query.code);
  for (const { edition } of holders) {
    const concept = found.answer === 'unknown' && edition.recordedConceptOf(query);
    if (concept) found = { answer: 'yes', concept };
  }
  report(node, found, editions, context);
}

function report(node: InstanceNode, found: Lookup, editions: Editions, context: RuleContext): void {
  const [{ url }] = editions;
  const code = String(node.json?.code);
  if (found.answer === 'yes') {
    checkStatus(node, code, found.concept, context);
    checkDisplay(node, found.concept, editions, context);
  } else if (found.answer === 'no') {
    const { text, offers } = unknownCode(code, editions, found);
    const details = { fixes: offers.map((offer) => setTo(offer.code)) };
    reportFromSystem(url, { rule: CODE.unknown, node: partOf(node, 'code'), message: text, details }, context);
  } else {
    const fault = checkDigitFault(url, code);
    noteOpenCode(node);
    if (fault)
      context.report(
        CODE.doubtful,
        partOf(node, 'code'),
        `${quote(code)} cannot be a code of ${quote(url)}: ${fault}.`,
      );
    else context.report(CODE.unchecked, node, `The code ${quote(code)} is not checked, because ${found.reason}.`);
  }
}

function checkStatus(node: InstanceNode, code: string, concept: Concept, context: RuleContext): void {
  if (concept.code !== code) {
    const message = `The code ${quote(code)} is defined as ${quote(concept.code)}. Its system ignores case, but not all software does.`;
    context.report(CODE.letterCase, partOf(node, 'code'), message, { fixes: [setTo(concept.code)] });
  }
  if (concept.inactive || concept.deprecated) {
    const message = `The code ${quote(code)} is ${concept.inactive ? 'no longer active' : 'deprecated'}. Use a current code in new data.`;
    context.report(CODE.status, partOf(node, 'code'), message);
  } else if (concept.abstract) {
    const message = `The code ${quote(code)} only groups other codes and is not meant to be chosen. Use a more specific one.`;
    context.report(CODE.status, partOf(node, 'code'), message);
  }
  if (concept.caveat)
    context.report(CODE.unchecked, node, `The code ${quote(code)} is checked only in part: ${concept.caveat}.`);
}

/** Coding.display "follows the rules of the system" (datatypes.html#Coding). */
function checkDisplay(node: InstanceNode, concept: Concept, editions: Editions, context: RuleContext): void {
  const display = node.json?.display;
  if (typeof display !== 'string' || display === concept.display || display === '') return;
  if (isDisplayUndecided(display, concept)) {
    noteOpenCode(node);
    const message = `The display ${quote(display)} is not checked, because only some of the names of ${quote(concept.code)} are recorded.`;
    return context.report(CODE.unchecked, partOf(node, 'display'), message);
  }
  const language = textOf(node.resource.json?.language ?? node.rootResource.json?.language);
  const fault = displayFault(display, concept, editions, language);
  if (!fault) return;
  const details = { severity: fault.isMinor ? ('warning' as const) : undefined, fixes: [setTo(fault.expected)] };
  const finding = { rule: CODE.display, node: partOf(node, 'display'), message: fault.message, details };
  reportFromSystem(editions[0].url, finding, context);
}

function noteOpenCode(coding: InstanceNode): void {
  // This runs for every SNOMED CT and LOINC code, and a spread is several times slower than naming the fields.
  const { system, version, code } = codeOf(coding) as CodeQuery;
  noteQuestions(coding, [{ system, version, code, display: textOf(coding.json?.display) }]);
}

export function partOf(node: InstanceNode, name: string): InstanceNode {
  return node.child(name) ?? node;
}
