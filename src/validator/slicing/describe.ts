import { walkTree, type ElementTree } from '../../fhir/element-tree.js';
import { choiceValue } from '../../fhir/element.js';
import { quote, quoteList } from '../../issues/wording.js';
import type { SliceMatcher } from './analyse.js';
import type { Criterion } from './criteria.js';

const MOST_STATED_VALUES = 3;

/** What an item needs in order to be in a slice, as a phrase; empty if nothing short can be said. */
export function describeSlice({ tests, tree, needsConformance }: SliceMatcher): string {
  const stated = needsConformance || tests.length === 0 ? describeStatedValues(tree) : '';
  return stated || tests.map(({ path, criterion }) => describeCriterion(criterion, path)).join(' and ');
}

/** For a slice that its discriminators do not pick out. */
function describeStatedValues(tree: ElementTree): string {
  const clauses = [...walkTree(tree)].flatMap(({ element }) => {
    const stated = choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern');
    const path = element.path.slice(tree.element.path.length + 1);
    return stated ? `${path ? quote(path) : 'the item'} is ${quote(stated.value)}` : [];
  });
  return clauses.slice(0, MOST_STATED_VALUES).join(' and ');
}

function describeCriterion(criterion: Criterion, path: string): string {
  const subject = path === '$this' ? 'the item' : quote(path);
  switch (criterion.kind) {
    case 'value':
      return `${subject} ${criterion.isExact || typeof criterion.value !== 'object' ? 'is' : 'has'} ${quote(criterion.value)}`;
    case 'binding':
      return `${subject} is from the value set ${quote(criterion.valueSet)}`;
    case 'exists':
      return `${subject} is ${criterion.exists ? 'present' : 'absent'}`;
    case 'type':
      return `${subject} is of type ${quoteList(criterion.types)}`;
    case 'profile':
      return `${subject} conforms to ${quoteList(criterion.profiles.map(({ canonical }) => canonical))}`;
    case 'unavailable':
      return `${subject} is as ${quote(criterion.canonical)} says`;
    default:
      return criterion.of
        .map((part) => describeCriterion(part, path))
        .join(criterion.kind === 'all' ? ' and ' : ' or ');
  }
}
