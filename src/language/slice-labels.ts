import type { Report } from '../validator/checker.js';
import type { SliceLabel } from './types.js';

/** Each costs a search for its position, and the editor a decoration. */
const MOST_LABELS = 500;

/** The name of the slice that each item is in, placed just after the item's `{` or start tag. */
export function sliceLabels({ matches, document: source }: Report): SliceLabel[] {
  const labels: SliceLabel[] = [];
  for (const [node, matched] of matches ?? []) {
    const name = matched.findLast(({ tree }) => tree.sliced)?.tree.element.sliceName;
    if (name === undefined || !node.json || node.property?.element.isChoice) continue;
    const range = source.locate(node.pointer, source.format === 'xml' ? 'name' : 'value');
    const opening = range && source.text?.indexOf(source.format === 'xml' ? '>' : '{', range.start);
    if (opening !== undefined && opening >= 0 && labels.push({ name, offset: opening + 1 }) >= MOST_LABELS) break;
  }
  return labels;
}
