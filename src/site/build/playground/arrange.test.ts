import { describe, expect, it } from 'vitest';
import { arrange, shardsFor, type Packed } from './arrange.js';

const packed = (id: string, entry: object = {}, bytes = 10) =>
  ({ entry: { resourceType: 'StructureDefinition', id, ...entry }, json: Buffer.alloc(bytes) }) as Packed;
const datatype = (id: string) => packed(id, { kind: 'complex-type', type: id });
const bulky = (id: string) => packed(id, { resourceType: 'ValueSet' }, 100_000);
const ids = (shards: Packed[][]) => shards.map((shard) => shard.map(({ entry }) => entry.id).join(' '));

describe('the arrangement of shards', () => {
  it('sets apart bulky terminology, and the datatypes of later openings', () => {
    const openings = [[packed('a'), datatype('Coding'), bulky('loinc')], [], [packed('b'), datatype('Address')]];
    const rest = ['x', 'y', 'z'].map((id) => packed(id));
    expect(ids(arrange(openings, rest, 6))).toEqual(['a Coding', 'Address', 'b', 'loinc', 'x y', 'z']);
  });

  it.each([0, 1, 40])('has room for everything after %i openings', (count) => {
    const openings = Array.from({ length: count }, (_, at) => [datatype(`T${at}`), bulky(`u${at}`), bulky(`v${at}`)]);
    const shards = arrange(openings, [packed('rest')], shardsFor(count) + 1);
    expect(shards).toHaveLength(shardsFor(count) + 1);
    expect(ids([shards.flat()])[0]!.split(' ').sort()).toEqual(
      [...ids(openings.flat().map((one) => [one])), 'rest'].sort(),
    );
  });
});
