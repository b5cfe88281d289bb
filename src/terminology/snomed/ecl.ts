// Works out which concepts meet an expression constraint (http://snomed.org/ecl, section 6), from inferred relationships.
import { UnsupportedEcl, type Attribute, type Cardinality, type Constraint, type Refinement } from './ecl-parser.js';
import { conceptsIn, type ConceptMask, type SnomedGraph } from './graph.js';

/** A constraint names a concept that the release does not have. */
export class MissingConcept extends Error {
  constructor(readonly id: string) {
    super(id);
  }
}

/** Whether a concept meets a refinement, within one of its groups if `inGroup` says which relationships are in it. */
type RefinementTest = (concept: number, inGroup?: (group: number, at: number) => boolean) => boolean;

/** The numbers that the index holds for each relationship: type, value and group. */
const WIDTH = 3;

export function evaluateEcl(constraint: Constraint, graph: SnomedGraph): ConceptMask {
  const evaluate = (part: Constraint): ConceptMask => evaluateEcl(part, graph);
  switch (constraint.kind) {
    case 'concept': {
      const concept = graph.find(constraint.id);
      if (concept < 0) throw new MissingConcept(constraint.id);
      return graph.emptyMask().fill(1, concept, concept + 1);
    }
    case 'any':
      return graph.wildcard();
    case 'hierarchy':
      return related(evaluate(constraint.of), constraint.operator, graph);
    case 'memberOf':
      return graph.follow(evaluate(constraint.of), 'members', 'one');
    case 'dotted': {
      const values = graph.emptyMask();
      forEachValue(evaluate(constraint.of), evaluate(constraint.attribute), graph, (value) => (values[value] = 1));
      return values;
    }
    case 'refined': {
      const [mask, test] = [evaluate(constraint.of), compileRefinement(constraint.refinement, graph)];
      for (const concept of conceptsIn(mask)) if (!test(concept)) mask[concept] = 0;
      return mask;
    }
    default:
      return constraint.parts.map(evaluate).reduce((mask, other) => combine(mask, constraint.kind, other));
  }
}

/** Changes and returns the first mask. */
function combine(mask: ConceptMask, operator: 'and' | 'or' | 'minus', other: ConceptMask): ConceptMask {
  if (operator === 'and') for (const concept of conceptsIn(mask)) mask[concept] = other[concept] ?? 0;
  else for (const concept of conceptsIn(other)) mask[concept] = operator === 'or' ? 1 : 0;
  return mask;
}

/** `<` goes down and `>` up. Doubled, it includes the concepts themselves; with `!`, it goes one step only. */
function related(from: ConceptMask, operator: string, graph: SnomedGraph): ConceptMask {
  // The top of a set is what has no ancestor in it, and its bottom what has no descendant in it.
  if (operator.startsWith('!!')) return combine(from, 'minus', related(from, operator === '!!>' ? '<' : '>', graph));
  const reached = graph.follow(
    from,
    operator[0] === '<' ? 'children' : 'parents',
    operator.endsWith('!') ? 'one' : 'all',
  );
  return operator[0] === operator[1] ? combine(reached, 'or', from) : reached;
}

function forEachValue(
  sources: ConceptMask,
  types: ConceptMask,
  graph: SnomedGraph,
  visit: (value: number) => void,
): void {
  for (const concept of conceptsIn(sources)) {
    const rows = graph.links('attributes', concept);
    for (let at = 0; at < rows.length; at += WIDTH) {
      const value = rows[at + 1] as number;
      if (types[rows[at] as number] && value < graph.size) visit(value);
    }
  }
}

function compileRefinement(refinement: Refinement, graph: SnomedGraph, isGrouped = false): RefinementTest {
  if (refinement.kind === 'attribute') {
    if (!refinement.isReversed) return compileAttribute(refinement, graph);
    if (isGrouped) throw new UnsupportedEcl('a reversed attribute inside a group');
    return compileReversed(refinement, graph);
  }
  if (refinement.kind === 'group') {
    const test = compileRefinement(refinement.refinement, graph, true);
    return (concept) => {
      // Each ungrouped relationship (group 0) counts as a group of its own.
      const groupOf = (group: number, at: number): number => group || -1 - at;
      const rows = graph.links('attributes', concept);
      const groups = new Set<number>();
      for (let at = 0; at < rows.length; at += WIDTH) groups.add(groupOf(rows[at + 2] as number, at));
      const passing = [...groups].filter((one) => test(concept, (group, at) => groupOf(group, at) === one));
      return isWithin(passing.length, refinement.cardinality);
    };
  }
  const tests = refinement.parts.map((part) => compileRefinement(part, graph, isGrouped));
  return (concept, inGroup) => tests[refinement.kind === 'and' ? 'every' : 'some']((test) => test(concept, inGroup));
}

function compileAttribute(attribute: Attribute, graph: SnomedGraph): RefinementTest {
  const types = evaluateEcl(attribute.name, graph);
  const accepts = valueTest(attribute, graph);
  return (concept, inGroup) => {
    const rows = graph.links('attributes', concept);
    let count = 0;
    for (let at = 0; at < rows.length; at += WIDTH) {
      if (
        types[rows[at] as number] &&
        accepts(rows[at + 1] as number) &&
        inGroup?.(rows[at + 2] as number, at) !== false
      )
        count++;
    }
    return isWithin(count, attribute.cardinality);
  };
}

function compileReversed({ name, comparison, value, cardinality }: Attribute, graph: SnomedGraph): RefinementTest {
  if (typeof value !== 'object') return () => isWithin(0, cardinality);
  const named = evaluateEcl(value, graph);
  const sources = comparison === '=' ? named : combine(graph.wildcard(), 'minus', named);
  const counts = new Uint32Array(graph.size);
  forEachValue(sources, evaluateEcl(name, graph), graph, (target) => (counts[target] = (counts[target] ?? 0) + 1));
  return (concept) => isWithin(counts[concept] ?? 0, cardinality);
}

function valueTest({ comparison, value: wanted }: Attribute, graph: SnomedGraph): (value: number) => boolean {
  if (typeof wanted === 'object') {
    if (wanted.kind === 'any' && comparison === '=') return () => true;
    const mask = evaluateEcl(wanted, graph);
    return (value) => mask[value] === (comparison === '=' ? 1 : 0);
  }
  return (value) => {
    const found = graph.concreteValue(value);
    if (found === undefined || typeof found !== typeof wanted) return false;
    if (comparison === '!=') return found !== wanted;
    return comparison.includes(found === wanted ? '=' : found < wanted ? '<' : '>');
  };
}

function isWithin(count: number, [min, max]: Cardinality): boolean {
  return count >= min && count <= max;
}
