// https://hl7.org/fhir/conformance-rules.html#constraints
import { withoutVersion } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { checkExpression } from './expressions.js';
import { elementTypes, rootType, type StructureView } from './structure-view.js';

export function checkConstraints(view: StructureView, context: RuleContext): void {
  checkKeys(view, context);
  const { structure, snapshot, differential } = view;
  const root = structure.kind === 'resource' ? rootType(view, context.definitions) : undefined;
  const inherited = inheritedExpressions(view);
  const isOwn = (constraint: InstanceNode): boolean => {
    const source = constraint.text('source');
    if (snapshot.length === 0) return true;
    if (source !== undefined) return withoutVersion(source) === structure.url;
    return inherited.get(constraint.text('key') ?? '') !== constraint.text('expression');
  };
  // The reference validator follows the paths only where the author's own snapshot gives the types.
  const severity = snapshot.length > 0 ? 'error' : 'warning';
  for (const element of snapshot.length > 0 ? snapshot : differential) {
    for (const constraint of element.node.all('constraint').filter(isOwn)) {
      const focus = elementTypes(element.effective, view, context.definitions);
      checkExpression(constraint.child('expression'), { focus, resource: root && [root], severity }, context);
    }
  }
}

function inheritedExpressions({ base }: StructureView): Map<string, string | undefined> {
  const constraints = base?.snapshot?.element.flatMap(({ constraint = [] }) => constraint) ?? [];
  return new Map(constraints.map(({ key, expression }) => [key, expression]));
}

/** A key names one rule. In a snapshot the first to have it wins, so the other would silently not apply. */
function checkKeys(view: StructureView, context: RuleContext): void {
  const inherited = inheritedExpressions(view);
  const own = new Map<string, string>();
  for (const constraint of view.differential.flatMap(({ node }) => node.all('constraint'))) {
    const [key, expression] = [constraint.text('key'), constraint.text('expression')];
    if (key === undefined || expression === undefined) continue;
    if (!inherited.has(key)) checkSource(constraint.child('source'), view, context);
    const earlier = inherited.get(key) ?? own.get(key);
    if (earlier === undefined) own.set(key, expression);
    else if (earlier !== expression) {
      const message = `The key ${quote(key)} already stands for ${quote(earlier)} in ${inherited.has(key) ? 'the base' : 'this definition'}. Give this constraint a key of its own.`;
      context.report(STRUCTURE.constraintKey, constraint.child('key') ?? constraint, message);
    }
  }
}

/** Tools take a constraint from another source for an inherited one, and neither show nor check it. */
function checkSource(source: InstanceNode | undefined, { structure }: StructureView, context: RuleContext): void {
  if (typeof source?.value !== 'string' || structure.url === undefined) return;
  if (withoutVersion(source.value) === structure.url) return;
  const message = `This constraint is new here, but its \`source\` is ${quote(source.value)}. Remove it, or give the URL of this definition.`;
  context.report(STRUCTURE.constraintKey, source, message, { fixes: [{ title: 'Remove `source`', kind: 'remove' }] });
}
