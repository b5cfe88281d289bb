import { CORE_STRUCTURE, versionMatches } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { asJson, type ValueSet } from '../../../fhir/types.js';
import { VALUE_SET } from '../../../issues/rules/terminology.js';
import { unknown } from '../../../terminology/answer.js';
import { withImports } from '../../../terminology/asked-value-set.js';
import type { Editions } from '../../../terminology/code-systems.js';
import { URLS_BY_OID } from '../../../terminology/external-systems.js';
import { noteQuestions } from '../../../terminology/questions.js';
import { STANDARD_SYSTEMS } from '../../../terminology/standard-systems.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { ValueSetEdition } from '../../../terminology/value-set.js';
import type { Check, RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { setTo, unknownCode } from './advice.js';
import { displayFault } from './display.js';
import { scopeAt } from './scope.js';
import { reportFromSystem } from './stand-in.js';
import { systemFault } from './system-url.js';
import { checkExpansion } from './value-set-expansion.js';
import { checkFilter } from './value-set-filter.js';

/** The systems, codes, filters and imports of `compose` must exist (valueset.html#compositions). */
export const checkValueSet: Check = (valueSet, context) => {
  const compose = valueSet.child('compose');
  for (const set of compose ? [...compose.all('include'), ...compose.all('exclude')] : []) {
    for (const imported of set.all('valueSet')) checkImport(imported, context);
    const system = set.text('system');
    if (system === undefined || !checkSystem(set, system, context)) continue;
    const editions = scopeAt(set, context).editions(system, set.text('version'));
    checkConcepts(set, editions, context);
    for (const filter of set.all('filter')) checkFilter(filter, editions, context);
  }
  for (const expansion of valueSet.all('expansion')) checkExpansion(expansion, context);
  for (const extension of valueSet.extensions(`${CORE_STRUCTURE}valueset-supplement`)) {
    const canonical = extension.text('value');
    if (canonical === undefined || context.definitions.find(canonical, 'CodeSystem')) continue;
    context.report(
      VALUE_SET.unchecked,
      extension,
      `The value set needs the supplement ${quote(canonical)}, which is not available.`,
      { severity: 'warning' },
    );
  }
};

/** Whether it is worth looking the system's codes up. */
function checkSystem(set: InstanceNode, system: string, context: RuleContext): boolean {
  const node = set.child('system') ?? set;
  if (system.startsWith('#')) {
    const url = context.resolve(node)?.text('url');
    const message = `A code system is included by its absolute URL even if it is contained, not as ${quote(system)}.`;
    context.report(VALUE_SET.system, node, message, { fixes: url === undefined ? [] : [setTo(url)] });
    return false;
  }
  const fault = systemFault(system, context);
  if (!fault) return true;
  context.report(VALUE_SET.system, node, fault.message, {
    severity: fault.isCertain || /\|./.test(system) || URLS_BY_OID.has(system) ? 'error' : 'warning',
    fixes: fault.suggestion === undefined ? [] : [setTo(fault.suggestion)],
  });
  return false;
}

function checkConcepts(set: InstanceNode, editions: Editions, context: RuleContext): void {
  const seen = new Set<string>();
  const [best] = editions;
  const version = set.text('version');
  // The bundled edition is used in place of the version asked for, which may have codes that it lacks.
  const isStandIn =
    !best.release &&
    version !== undefined &&
    best.version !== undefined &&
    !versionMatches(version, best.version) &&
    version !== '*';
  let gap = set.child('concept') || STANDARD_SYSTEMS.has(best.url) ? undefined : best.gap;
  if (gap && isRecorded(set, context)) gap = undefined;
  for (const concept of set.all('concept')) {
    const code = concept.text('code');
    if (code === undefined) continue;
    if (seen.has(code))
      context.report(VALUE_SET.concept, concept, `The code ${quote(code)} is listed twice.`, { severity: 'warning' });
    seen.add(code);
    const found = lookupIn(editions, code);
    const display = concept.child('display');
    if (found.answer === 'unknown') {
      noteQuestions(concept, [{ system: best.url, version: version === '*' ? undefined : version, code }]);
      gap = found;
    } else if (found.answer === 'no' && isStandIn) {
      gap = unknown(`version ${quote(version)} of ${quote(best.url)} is not available, and the one at hand lacks some`);
    } else if (found.answer === 'no') {
      const { text, offers } = unknownCode(code, editions, found);
      // A retired value set may rightly list codes that have since been withdrawn.
      const severity = set.resource.text('status') === 'retired' ? 'warning' : 'error';
      const details = { severity, fixes: offers.map((offer) => setTo(offer.code)) } as const;
      const node = concept.child('code') ?? concept;
      reportFromSystem(best.url, { rule: VALUE_SET.concept, node, message: text, details }, context);
    } else if (typeof display?.value === 'string') {
      const expected = displayFault(display.value, found.concept, editions)?.expected;
      if (expected === undefined) continue;
      const message = `The code system calls ${quote(code)} ${quote(expected)}. An instance that copies the display ${quote(display.value)} will be invalid.`;
      context.report(VALUE_SET.concept, display, message, { severity: 'information', fixes: [setTo(expected)] });
    }
  }
  if (gap) context.report(VALUE_SET.unchecked, set, `These codes are not checked, because ${gap.reason}.`);
}

/** A server that has expanded the value set has checked its filters. */
function isRecorded({ resource }: InstanceNode, { terminology }: RuleContext): boolean {
  const { records } = terminology;
  return (
    !records.isEmpty && records.hasExpansion(terminology.valueSet(resource.json as unknown as ValueSet).edition.asked)
  );
}

function checkImport(imported: InstanceNode, context: RuleContext): void {
  const canonical = imported.value;
  if (typeof canonical !== 'string') return;
  const valueSet = scopeAt(imported, context).valueSet(canonical);
  const { resource } = imported;
  const [url, id] = [resource.text('url'), resource.text('id')];
  const isSelf = ({ resource: stated }: ValueSetEdition): boolean => {
    return (
      asJson(stated) === resource.value ||
      (url !== undefined && stated.url === url && stated.version === resource.text('version'))
    );
  };
  if (canonical === url || canonical === `#${id}` || [...withImports(valueSet.edition)].some(isSelf)) {
    context.report(
      VALUE_SET.import,
      imported,
      `The value set imports itself through ${quote(canonical)}, so it cannot be expanded. Break the circle.`,
    );
  } else if (valueSet.gap && context.definitions.find(canonical, 'CodeSystem')) {
    context.report(
      VALUE_SET.import,
      imported,
      `${quote(canonical)} is a code system. Put it in \`system\`, not \`valueSet\`.`,
      { severity: 'warning' },
    );
  } else if (valueSet.gap && !context.resolve(imported)) {
    context.report(VALUE_SET.unchecked, imported, `The import is not checked, because ${valueSet.gap.reason}.`, {
      severity: 'warning',
    });
  }
}
