import { describe, expect, it } from 'vitest';
import { packNames } from '../../../packages/bundled.js';
import { bundledIndex } from './bundled-pack.js';
import { fromColumns, toColumns } from '../../../playground/definitions/index-columns.js';

describe('index columns', () => {
  it.each(packNames('R4'))('lose nothing of %s', (name) => {
    const index = bundledIndex(name);
    expect(fromColumns(JSON.parse(JSON.stringify(toColumns(index))))).toEqual(index);
  });
});
