import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isSince } from '../../../fhir/release.js';
import { CONCEPT_MAP } from '../../../issues/rules/terminology.js';
import type { Editions } from '../../../terminology/code-systems.js';
import { noteQuestions } from '../../../terminology/questions.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { Check, RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { setTo, unknownCode } from './advice.js';
import { displayFault } from './display.js';
import { scopeAt } from './scope.js';
import { reportFromSystem } from './stand-in.js';
import { systemFault } from './system-url.js';

/** Where the codes of one side of a group come from. */
interface Side {
  editions: Editions;
  /** The version that the group names. */
  version?: string;
  /** The value set that the whole map's side is limited to. */
  scope?: string;
}

/** Mapped codes must be in their group's code systems and in the map's scope (conceptmap.html, `sourceScope[x]`). */
export const checkConceptMap: Check = (map, context) => {
  const scopes = { source: scopeOf(map, 'source', context), target: scopeOf(map, 'target', context) };
  for (const group of map.all('group')) {
    const elements = group.all('element');
    const targets = elements.flatMap((element) => element.all('target'));
    for (const [name, mapped] of [
      ['source', elements],
      ['target', targets],
    ] as const) {
      const coded = mapped.filter((node) => node.child('code'));
      const side = coded.length > 0 ? sideOf(group, name, context) : undefined;
      if (!side) continue;
      const gap = coded.map((node) => checkMapped(node, { ...side, scope: scopes[name] }, context)).find(Boolean);
      if (gap)
        context.report(
          CONCEPT_MAP.unchecked,
          group.child(name) ?? group,
          `The ${name} codes are not checked, because ${gap}.`,
        );
    }
    if (isSince(context.definitions.release, 'R5')) for (const target of targets) checkQualifiers(target, map, context);
  }
};

function scopeOf(map: InstanceNode, side: string, context: RuleContext): string | undefined {
  const node = map.child(`${side}Scope`) ?? map.child(side);
  const canonical = typeof node?.value === 'string' ? node.value : node?.text('reference');
  if (!node || canonical === undefined) return undefined;
  const { definitions } = context;
  if (!definitions.find(canonical, 'ValueSet') && definitions.find(canonical, 'CodeSystem')) {
    context.report(
      CONCEPT_MAP.scope,
      node,
      `The map's ${side} must be a value set, but ${quote(canonical)} is a code system. That belongs in \`group.${side}\`.`,
    );
  }
  return canonical;
}

function sideOf(group: InstanceNode, side: string, context: RuleContext): Side | undefined {
  const node = group.child(side);
  if (typeof node?.value !== 'string') {
    context.report(
      CONCEPT_MAP.scope,
      group,
      `The group has no \`${side}\`, so its ${side} codes have no code system and are not checked.`,
      { severity: 'warning' },
    );
    return undefined;
  }
  const { url, version = group.text(`${side}Version`) } = parseCanonical(node.value);
  const fault = systemFault(url, context);
  if (!fault) return { editions: scopeAt(group, context).editions(url, version), version };
  context.report(CONCEPT_MAP.scope, node, fault.message, { severity: 'warning' });
  return undefined;
}

/** Returns why the code could not be checked, if it could not. */
function checkMapped(
  mapped: InstanceNode,
  { editions, scope, version }: Side,
  context: RuleContext,
): string | undefined {
  const [node, display] = [mapped.child('code'), mapped.child('display')];
  const code = node?.value;
  if (!node || typeof code !== 'string') return undefined;
  const found = lookupIn(editions, code);
  if (found.answer === 'unknown') {
    noteQuestions(node, [{ system: editions[0].url, version, code }]);
    return found.reason;
  }
  if (found.answer === 'no') {
    const { text, offers } = unknownCode(code, editions, found);
    const details = { fixes: offers.map((offer) => setTo(offer.code)) };
    reportFromSystem(editions[0].url, { rule: CONCEPT_MAP.code, node, message: text, details }, context);
    return undefined;
  }
  if (scope && scopeAt(node, context).valueSet(scope).contains({ system: editions[0].url, code }).answer === 'no') {
    context.report(
      CONCEPT_MAP.code,
      node,
      `The code ${quote(code)} is outside the map's scope, the value set ${quote(scope)}.`,
    );
  }
  const expected = typeof display?.value === 'string' && displayFault(display.value, found.concept, editions)?.expected;
  if (display && expected) {
    const message = `The code system calls ${quote(code)} ${quote(expected)}, not ${quote(display.value)}.`;
    context.report(CONCEPT_MAP.code, display, message, { severity: 'warning', fixes: [setTo(expected)] });
  }
  return undefined;
}

/** R5 has a map declare the properties and attributes that its targets use. */
function checkQualifiers(target: InstanceNode, map: InstanceNode, context: RuleContext): void {
  for (const used of target.children) {
    const isProperty = used.name === 'property';
    if (!isProperty && used.name !== 'dependsOn' && used.name !== 'product') continue;
    const [list, code] = isProperty ? ['property', used.text('code')] : ['additionalAttribute', used.text('attribute')];
    if (code === undefined) continue;
    const declared = map.all(list).find((one) => one.text('code') === code);
    const [type, found] = [declared?.text('type'), used.child('value')?.type.name];
    if (!declared) {
      context.report(CONCEPT_MAP.property, used, `${quote(code)} is not declared. Add it to \`ConceptMap.${list}\`.`);
    } else if (type && found && type !== found) {
      context.report(
        CONCEPT_MAP.property,
        used,
        `${quote(code)} is declared with the type ${quote(type)}, but here it has a ${quote(found)}.`,
      );
    } else if (isProperty && found === 'code') {
      const [system, value] = [declared.text('system'), used.text('value')];
      const lookup = context.terminology.lookup({ system, code: value });
      if (system === undefined || value === undefined || lookup.answer !== 'no') continue;
      context.report(CONCEPT_MAP.property, used, unknownCode(value, context.terminology.editions(system), lookup).text);
    }
  }
}
