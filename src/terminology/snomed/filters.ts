// The filters of "Using SNOMED CT with HL7 Standards" (https://terminology.hl7.org/SNOMEDCT.html), each as a constraint.
import { answerOf, NO, unknown, YES, type Answer } from '../answer.js';
import type { Release, Selection, StatedFilter } from '../concept.js';
import { REFERENCE_SET } from '../external-systems.js';
import { valueTest } from '../filters.js';
import { positionIn } from '../release-index.js';
import { parseEcl, UnsupportedEcl, type Constraint } from './ecl-parser.js';
import { evaluateEcl, MissingConcept } from './ecl.js';
import { isExpression, parseExpression } from './expression.js';
import { conceptsIn, IDENTIFIER, type SnomedGraph } from './graph.js';
import { SnomedSyntaxError } from './scanner.js';

/** FHIR's filter operators on `concept`, in ECL. */
const CONCEPT_FILTERS = new Map<string, (id: string) => string>([
  ['=', (id) => id],
  ['is-a', (id) => `<< ${id}`],
  ['descendent-of', (id) => `< ${id}`],
  ['is-not-a', (id) => `* MINUS << ${id}`],
  ['generalizes', (id) => `>> ${id}`],
  ['child-of', (id) => `<! ${id}`],
  ['descendent-leaf', (id) => `!!< (< ${id})`],
  ['in', (id) => `^ ${id}`],
  ['not-in', (id) => `* MINUS ^ ${id}`],
]);

export const NO_EDITION = unknown('only an extension of SNOMED CT is loaded, without the edition that it extends');
const UNDECIDED_EXPRESSION = unknown('deciding whether an expression meets this filter takes a classifier');

/** `absence` says why a concept that the release lacks may still exist. */
export function selectConcepts(
  filter: StatedFilter,
  graph: SnomedGraph,
  absence: (id: string) => string | undefined,
): ReturnType<Release['select']> {
  const { property, op, value } = filter;
  const simple = codeSelection(filter, graph);
  if (simple) return simple;
  try {
    const ecl = asEcl(filter);
    if (ecl === undefined) return unknown(`the filter \`${property} ${op} ${value}\` on SNOMED CT is not supported`);
    if (graph.facts.lacksEdition) return NO_EDITION;
    const constraint = parseEcl(ecl);
    let listed: Uint32Array | undefined;
    const members = (): Uint32Array => (listed ??= Uint32Array.from(conceptsIn(evaluateEcl(constraint, graph))));
    const has = descendantTest(constraint, graph) ?? membershipTest(members(), graph);
    // Maps and other reference sets may come in packages of their own, whose concepts the edition already has.
    if (constraint.kind === 'memberOf' && members().length === 0 && isReferenceSet(constraint.of, graph))
      return unknown(`the loaded release of SNOMED CT has no members for the reference set \`${value}\``);
    return {
      has(code) {
        if (isExpression(code)) return expressionIn(code, constraint, has);
        const reason = graph.find(code) < 0 && absence(code);
        return reason ? unknown(reason) : answerOf(has(code));
      },
      *codes() {
        for (const concept of members()) yield graph.idOf(concept);
      },
    };
  } catch (error) {
    if (error instanceof UnsupportedEcl) return unknown(`its ECL has ${error.message}, which Igloo does not evaluate`);
    const reason = error instanceof MissingConcept && absence(error.id);
    if (reason) return unknown(reason);
    if (!(error instanceof MissingConcept || error instanceof SnomedSyntaxError)) throw error;
    const cause = error instanceof MissingConcept ? `\`${error.id}\` is not a concept of this release` : error.message;
    return { ...unknown(`the filter \`${value}\` is faulty: ${cause}`), fault: `In its value, ${cause}.` };
  }
}

function membershipTest(members: Uint32Array, graph: SnomedGraph): (id: string) => boolean {
  return (id) => positionIn(members, graph.find(id)) >= 0;
}

/** Most filters take the descendants of one concept. A code has dozens of ancestors, where that may have 100,000 descendants. */
function descendantTest(constraint: Constraint, graph: SnomedGraph): ((id: string) => boolean) | undefined {
  if (!takesDescendants(constraint) || constraint.of.kind !== 'concept') return undefined;
  const root = graph.find(constraint.of.id);
  if (root < 0) throw new MissingConcept(constraint.of.id);
  return (id) => {
    const concept = graph.find(id);
    const ancestors = new Set(
      concept < 0 ? [] : constraint.operator === '<<' ? [concept] : graph.links('parents', concept),
    );
    for (const ancestor of ancestors) for (const parent of graph.links('parents', ancestor)) ancestors.add(parent);
    return ancestors.has(root);
  };
}

function takesDescendants(constraint: Constraint): constraint is Constraint & { kind: 'hierarchy' } {
  return constraint.kind === 'hierarchy' && /^<<?$/.test(constraint.operator);
}

function asEcl({ property, op, value }: StatedFilter): string | undefined {
  // `expression` is the name that `constraint` had in STU3.
  if (property === 'constraint' || property === 'expression') return op === '=' ? value : undefined;
  const ids = value.split(',').map((id) => id.trim());
  if (!ids.every((id) => IDENTIFIER.test(id))) {
    if (property !== 'concept' || !CONCEPT_FILTERS.has(op) || isExpression(value)) return undefined;
    throw new SnomedSyntaxError('a concept’s id is expected');
  }
  const any = `(${ids.join(' OR ')})`;
  // With one id, `in` names a reference set. With several it has its usual meaning.
  if (property === 'concept' && ids.length > 1) return { in: any, 'not-in': `* MINUS ${any}` }[op];
  if (property === 'concept') return CONCEPT_FILTERS.get(op)?.(any);
  if (op !== '=' && op !== 'in') return undefined;
  if (property === 'parent' || property === 'child') return `${property === 'parent' ? '<!' : '>!'} ${any}`;
  return IDENTIFIER.test(property) ? `* : ${property} = ${any}` : undefined;
}

/** The filters that look at one code at a time. */
function codeSelection({ property, op, value }: StatedFilter, graph: SnomedGraph): Selection | undefined {
  let has: Selection['has'];
  const test = valueTest(op, value);
  if (property === 'expressions' && op === '=') has = (code) => answerOf(value === 'true' || !isExpression(code));
  else if (property === 'inactive' && test) has = (code) => test([String(graph.active[graph.find(code)] === 0)]);
  else if (property === 'code' && test) has = (code) => test([code]);
  else return undefined;
  return {
    has,
    *codes() {
      for (const id of allIds(graph)) if (has(id).answer !== 'no') yield id;
    },
  };
}

export function* allIds(graph: SnomedGraph): Iterable<string> {
  for (let concept = 0; concept < graph.size; concept++) yield graph.idOf(concept);
}

function isReferenceSet(constraint: Constraint, graph: SnomedGraph): boolean {
  const root = graph.find(REFERENCE_SET);
  return root >= 0 && evaluateEcl({ kind: 'hierarchy', operator: '>', of: constraint }, graph)[root] === 1;
}

/** An expression is a kind of each of its focus concepts, which decides only a filter for descendants. */
function expressionIn(code: string, constraint: Constraint, has: (id: string) => boolean): Answer {
  const { focus, concepts } = parseExpression(code);
  if (concepts.length === 1) return answerOf(concepts.every(has));
  if (constraint.kind === 'memberOf') return NO;
  return (takesDescendants(constraint) && focus.some(has)) || constraint.kind === 'any' ? YES : UNDECIDED_EXPRESSION;
}
