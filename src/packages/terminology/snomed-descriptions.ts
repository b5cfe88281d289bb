// Gathers the terms of each SNOMED CT concept, with those that a language reference set prefers first.
import type { Description } from '../../terminology/snomed/graph.js';
import type { IndexWriter } from './index-file.js';
import type { ByteCounter, ReleaseFile } from './release-files.js';
import { ACTIVE, ID, readSnapshot } from './rf2.js';

const PREFERRED = '900000000000548007';
const FULLY_SPECIFIED_NAME = '900000000000003001';

/** The language reference sets of a dialect. The first gives the default display; others go by `languageCode`. */
const DIALECTS = new Map([
  ['900000000000509007', undefined],
  ['900000000000508004', 'en-GB'],
  ['32570271000036106', 'en-AU'],
  ['19491000087109', 'en-CA'],
]);
const LANGUAGE_SETS = [...DIALECTS.keys()];
const DIALECT_TAGS = [...DIALECTS.values()];

/** After the preferred terms of the dialects. */
const [OTHER_PREFERRED, SYNONYM, FULL_NAME, FORMER] = [0, 1, 2, 3].map((rank) => DIALECTS.size + rank) as [
  number,
  number,
  number,
  number,
];

export async function indexDescriptions(
  files: { descriptions: ReleaseFile[]; languages: ReleaseFile[] },
  positions: ReadonlyMap<string, number>,
  writer: IndexWriter,
  count: ByteCounter,
): Promise<void> {
  /** By description: a bit for each rank at which a language reference set prefers it. */
  const preferences = new Map<bigint, number>();
  await readSnapshot(files.languages, ['refsetId', 'referencedComponentId', 'acceptabilityId'], count, (row) => {
    if (row[ACTIVE] !== '1' || row[6] !== PREFERRED) return;
    const [description, dialect] = [asNumber(row[5]), LANGUAGE_SETS.indexOf(row[4])];
    preferences.set(
      description,
      (preferences.get(description) ?? 0) | (1 << (dialect < 0 ? OTHER_PREFERRED : dialect)),
    );
  });

  const ranked = Array.from({ length: positions.size }, (): [rank: number, term: string, language: string][] => []);
  await readSnapshot(files.descriptions, ['conceptId', 'languageCode', 'typeId', 'term'], count, (row) => {
    const [, , active, , concept, language = '', type, term = ''] = row;
    const terms = ranked[positions.get(concept) ?? -1];
    const bits = active === '1' && type !== FULLY_SPECIFIED_NAME ? (preferences.get(asNumber(row[ID])) ?? 0) : 0;
    if (bits === 0)
      terms?.push([active === '0' ? FORMER : type === FULLY_SPECIFIED_NAME ? FULL_NAME : SYNONYM, term, language]);
    for (let rank = 0; bits >> rank > 0; rank++)
      if ((bits >> rank) & 1) terms?.push([rank, term, DIALECT_TAGS[rank] ?? language]);
  });

  writer.addTable('descriptions', ranked.length, (concept) => {
    const terms = (ranked[concept] ?? []).sort((a, b) => a[0] - b[0] || Number(a[1] > b[1]) - Number(a[1] < b[1]));
    return terms
      .filter(([rank, term], at) => at === 0 || rank >= OTHER_PREFERRED || term !== terms[0]?.[1])
      .map(([rank, term, language]): Description => (rank === FORMER ? [term, language, 1] : [term, language]));
  });
}

/** An id as a number, which unlike a piece of text does not keep the line that it came from in memory. */
export function asNumber(id = ''): bigint {
  if (!/^[1-9]\d{0,17}$/.test(id)) throw new RangeError(`\`${id.slice(0, 40)}\` is not a SNOMED CT identifier.`);
  return BigInt(id);
}
