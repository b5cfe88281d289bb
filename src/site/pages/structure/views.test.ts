import { describe, expect, it } from 'vitest';
import { elementTree } from '../../../fhir/element-tree.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { rowsOf, type View } from './views.js';

function rows(view: View, elements: Record<string, Partial<ElementDefinition>>, stated: string[] = []) {
  const snapshot = Object.entries({ A: {}, ...elements }).map(([id, element]) => {
    const path = id.replace(/:[^.]+/g, '');
    return {
      id,
      path,
      sliceName: /:([^.]+)$/.exec(id)?.[1],
      min: 0,
      max: '*',
      base: { path, min: 0, max: '*' },
      ...element,
    };
  });
  return rowsOf(view, {
    tree: elementTree(snapshot),
    isStated: ({ element }) => stated.includes(element.id!),
    coreOf: ({ path }) => ({ path, maxLength: 64 }),
    isConstraint: true,
  }).map(({ node, depth }) => ' '.repeat(depth) + node.element.id);
}

describe('Key Elements', () => {
  it.each<[string, Partial<ElementDefinition>]>([
    ['must-support', { mustSupport: true }],
    ['required', { min: 1, base: { path: 'A.b', min: 1, max: '*' } }],
    ['narrowed', { max: '1' }],
    ['a modifier', { isModifier: true }],
    ['under two conditions', { condition: ['a-1', 'a-2'] }],
    ['sliced', { slicing: { rules: 'open' } }],
    ['patterned', { patternString: 'x' }],
    ['limited more than in the core', { maxLength: 10 }],
  ])('keeps an element that is %s', (_, element) => {
    expect(rows('key', { 'A.b': element })).toEqual(['A', ' A.b']);
  });

  it.each<[string, Partial<ElementDefinition>]>([
    ['bound', { binding: { strength: 'required' } }],
    ['under one condition', { condition: ['a-1'] }],
    ['limited as in the core', { maxLength: 64 }],
  ])('hides an element that is only %s', (_, element) => {
    expect(rows('key', { 'A.b': element })).toEqual(['A']);
  });

  it('looks below a hidden element only for what is must-support or stated', () => {
    const elements = {
      'A.b': {},
      'A.b.c': { min: 1 },
      'A.d': {},
      'A.d.e': { mustSupport: true },
      'A.f': {},
      'A.f.g': {},
    };
    expect(rows('key', elements, ['A.f.g'])).toEqual(['A', ' A.d', '  A.d.e', ' A.f', '  A.f.g']);
  });
});

describe('slices', () => {
  const elements = { 'A.b': {}, 'A.b:x': {}, 'A.b:x.c': {}, 'A.b:x/y': {} };

  it('sit under what they slice', () => {
    expect(rows('snap', elements)).toEqual(['A', ' A.b', '  A.b:x', '   A.b:x.c', '   A.b:x/y']);
  });

  it('move up when that is not in the view', () => {
    expect(rows('diff', elements, ['A.b:x/y'])).toEqual(['A', ' A.b:x/y']);
  });
});
