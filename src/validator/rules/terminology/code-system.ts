import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { listed } from '../../../fhir/loose-json.js';
import { isSince } from '../../../fhir/release.js';
import type { ValueSet } from '../../../fhir/types.js';
import { CODE, CODE_SYSTEM } from '../../../issues/rules/terminology.js';
import { chooseEditions, type Editions } from '../../../terminology/code-systems.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { Check, RuleContext } from '../../context.js';
import { plural, quote } from '../../../issues/wording.js';
import { unknownCode } from './advice.js';
import { checkConceptProperties } from './concept-properties.js';

/** The rules of codesystem.html that no invariant states: content and count, unique codes, properties, supplements. */
export const checkCodeSystem: Check = (system, context) => {
  const concepts = conceptsOf(system);
  const supplements = system.child('supplements');
  const base = typeof supplements?.value === 'string' ? parseCanonical(supplements.value) : undefined;
  const editions = base && context.terminology.editions(base.url, base.version);
  checkContent(system, concepts, context);
  checkDuplicates(system, concepts, context);
  if (supplements && editions) checkSupplement(supplements, concepts, editions, context);
  else checkStatements(system, concepts, context);
  checkOwnValueSet(system, context);
  const codes = new Set(concepts.map((concept) => concept.text('code')));
  const isPartial = system.text('content') !== 'complete';
  const lacks = (code: string): boolean =>
    !codes.has(code) && (editions ? lookupIn(editions, code).answer === 'no' : !isPartial);
  checkConceptProperties({ system, concepts, lacks }, context);
};

function conceptsOf(holder: InstanceNode): InstanceNode[] {
  return holder.all('concept').flatMap((concept) => [concept, ...conceptsOf(concept)]);
}

function checkContent(system: InstanceNode, concepts: InstanceNode[], context: RuleContext): void {
  const content = system.text('content');
  const count = system.child('count');
  const defined = plural(concepts.length, 'concept');
  if (content === 'not-present' && concepts[0]) {
    const message = `\`content\` is \`not-present\`, but the code system defines ${defined}. Change it to \`complete\` or \`fragment\`.`;
    context.report(CODE_SYSTEM.content, concepts[0], message);
  } else if (content === 'complete' && concepts.length === 0) {
    const message =
      '`content` is `complete`, but the code system defines no concepts. Add them, or change it to `not-present`.';
    context.report(CODE_SYSTEM.content, system.child('content') ?? system, message, { severity: 'warning' });
  }
  if (typeof count?.value !== 'number' || count.value === concepts.length) return;
  if (content === 'complete' || (content !== 'not-present' && count.value < concepts.length)) {
    context.report(CODE_SYSTEM.content, count, `\`count\` is ${count.value}, but the code system defines ${defined}.`, {
      severity: content === 'complete' ? 'error' : 'warning',
      fixes: [{ title: `Change to ${concepts.length}`, kind: 'set', value: concepts.length }],
    });
  }
}

/** The invariant csd-1 finds exact repeats, but cannot say where, and knows nothing of case. */
function checkDuplicates(system: InstanceNode, concepts: InstanceNode[], context: RuleContext): void {
  const ignoresCase = system.child('caseSensitive')?.value === false;
  const seen = new Map<string, string>();
  for (const concept of concepts) {
    const code = concept.text('code');
    if (code === undefined) continue;
    const key = ignoresCase ? code.toLowerCase() : code;
    const earlier = seen.get(key);
    seen.set(key, earlier ?? code);
    if (earlier === code) {
      context.report(
        CODE_SYSTEM.duplicate,
        concept,
        `The code ${quote(code)} is defined twice (csd-1). Remove one, or give it another code.`,
      );
    } else if (earlier !== undefined) {
      const message = `The codes ${quote(earlier)} and ${quote(code)} cannot be told apart, because \`caseSensitive\` is false.`;
      context.report(CODE_SYSTEM.duplicate, concept, message, { severity: 'warning' });
    }
  }
}

function checkStatements(system: InstanceNode, concepts: InstanceNode[], context: RuleContext): void {
  const content = system.child('content');
  if (content?.value === 'supplement') {
    // R5 says this in the invariant csd-4.
    if (isSince(context.definitions.release, 'R5')) return;
    context.report(
      CODE_SYSTEM.supplement,
      content,
      'A supplement must name the code system that it adds to, in `supplements`.',
    );
    return;
  }
  if (concepts.length > 0 && !system.child('caseSensitive')) {
    context.report(
      CODE_SYSTEM.unstated,
      system,
      '`caseSensitive` is not stated, so codes are accepted in any case. State it.',
    );
  }
  if (!system.child('hierarchyMeaning') && concepts.length > system.all('concept').length) {
    context.report(
      CODE_SYSTEM.unstated,
      system,
      'Concepts are nested, but `hierarchyMeaning` does not say what that means. State it.',
    );
  }
}

function checkSupplement(
  supplements: InstanceNode,
  concepts: InstanceNode[],
  base: Editions,
  context: RuleContext,
): void {
  const system = supplements.resource;
  const [content, caseSensitive, hierarchy] = ['content', 'caseSensitive', 'hierarchyMeaning'].map((name) =>
    system.child(name),
  );
  if (content && content.value !== 'supplement') {
    const message = `A code system with \`supplements\` must have the \`content\` \`supplement\`, not ${quote(content.value)}.`;
    context.report(CODE_SYSTEM.supplement, content, message);
  }
  if (caseSensitive) {
    const message = 'A supplement cannot state `caseSensitive`, which the supplemented code system decides. Remove it.';
    context.report(CODE_SYSTEM.supplement, caseSensitive, message, {
      fixes: [{ title: 'Remove `caseSensitive`', kind: 'remove' }],
    });
  }
  const meaning = base[0].resource?.hierarchyMeaning;
  if (hierarchy && meaning && hierarchy.value !== meaning) {
    context.report(
      CODE_SYSTEM.supplement,
      hierarchy,
      `The supplemented code system's hierarchy means ${quote(meaning)}, and a supplement cannot change that.`,
    );
  }
  let gap: string | undefined;
  for (const concept of concepts) {
    const code = concept.text('code');
    const found = code === undefined ? undefined : lookupIn(base, code);
    if (found?.answer === 'unknown') gap = found.reason;
    if (code === undefined || found?.answer !== 'no') continue;
    context.report(
      CODE_SYSTEM.supplement,
      concept,
      `A supplement cannot add codes. ${unknownCode(code, base, found).text}`,
    );
  }
  if (gap) context.report(CODE.unchecked, supplements, `The supplement's codes are not checked, because ${gap}.`);
}

function checkOwnValueSet(system: InstanceNode, context: RuleContext): void {
  const [stated, url] = [system.child('valueSet'), system.text('url')];
  if (typeof stated?.value !== 'string' || url === undefined || system.text('content') === 'supplement') return;
  const { definitions } = context;
  const { url: canonical, version } = parseCanonical(stated.value);
  const faults = chooseEditions(definitions.versionsOf(canonical, 'ValueSet'), version, definitions).map((located) =>
    differenceFromAllCodes(definitions.read(located) as ValueSet, url),
  );
  if (faults.length === 0 || faults.includes(undefined)) return;
  const message = `\`valueSet\` must name the value set of all this system's codes, but ${quote(stated.value)} ${faults[0]}.`;
  context.report(CODE_SYSTEM.valueSet, stated, message);
}

function differenceFromAllCodes({ compose }: ValueSet, system: string): string | undefined {
  const [include, ...more] = listed(compose?.include);
  if (!include || more.length > 0) return 'does not have exactly one `include`';
  if (include.system !== system) return `includes ${quote(include.system ?? 'another value set')} instead`;
  return include.concept || include.filter || include.valueSet ? 'selects only some of them' : undefined;
}
