import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { memorySource } from '../../../fhir/source.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import type { FshInput } from '../compilation.js';
import { runSushi } from '../sushi.js';
import { compileByItem } from './compile.js';
import type { ItemRecords } from './item-record.js';
import { parseAhead } from './syntax-trees.js';

/** Each item in the forms that an edit may give it. They lean on small types, which keeps SUSHI quick. */
const ITEMS: string[][] = [
  ['Alias: $colours = Colours', 'Alias: $colours = http://elsewhere.example/colours'],
  ['RuleSet: Draft\n* ^status = #draft', 'RuleSet: Draft\n* ^status = #active\n* ^nonsense = 1'],
  ['RuleSet: Texted(words)\n* code.text = "{words}"', 'RuleSet: Texted(words)\n* code.text = "{words}!"'],
  [
    'Invariant: has-1\nDescription: "Has"\nSeverity: #error\nExpression: "id.exists()"',
    'Invariant: has-1\nDescription: "May have"\nSeverity: #warning',
  ],
  [
    'CodeSystem: Colours\n* insert Draft\n* #red',
    'CodeSystem: Colours\n* ^url = "http://clinic.example/hues"\n* #blue',
  ],
  ['ValueSet: Warm\n* $colours#red', 'ValueSet: Warm\nId: warm-colours\n* include codes from system Colours'],
  [
    'Extension: Hue\n* value[x] only code\n* value[x] from Warm',
    'Extension: Hue\nId: hue\n* value[x] only code\n* valueCode = #red\n* value[x] 1..',
    'Extension: Hue\nParent: Gone',
  ],
  [
    'Profile: Note\nParent: Basic\n* insert Draft\n* obeys has-1\n* extension contains Hue named hue 0..1',
    'Profile: Note\nParent: Basic\n* extension contains Hue named hue 1..1\n* author 1..',
  ],
  [
    'Profile: Memo\nParent: Note\n* subject only Reference(Note)',
    'Profile: Memo\nParent: Note\n* ^description = "A memo."\n* ^extension[+].url = "http://x.example/a"',
    'Profile: Memo\nParent: Basic',
  ],
  [
    'Mapping: Sheet\nSource: Memo\nTarget: "http://sheet.example"\n* code -> "A1"',
    'Mapping: Sheet\nSource: Note\nTarget: "http://sheet.example"\n* code -> "B2"',
  ],
  [
    'Instance: first\nInstanceOf: Memo\n* code = $colours#red\n* extension[hue].valueCode = #red',
    'Instance: first\nInstanceOf: Note\n* id = "one"\n* insert Texted(one)',
  ],
  [
    'Instance: second\nInstanceOf: Memo\n* insert Texted(two)\n* subject = Reference(first)',
    'Instance: second\nInstanceOf: Basic\nUsage: #inline\n* code = Colours#green',
  ],
  ['Instance: both\nInstanceOf: Basic\n* code.text = "Both"\n* contained[+] = first\n* contained[+] = second'],
];
const NAMES = ['Draft', 'Colours', 'Warm', 'Hue', 'Note', 'Memo', 'first'];

interface Written {
  text: string;
  file: number;
}

const definitions = bundledDefinitions('R4').with([memorySource({ name: 'clinic', origin: 'local' }, [])]);
const original = (): Written[] => ITEMS.map(([text], index) => ({ text: text!, file: index % 3 }));

function inputOf(items: Written[]): FshInput {
  const files = [0, 1, 2].map((file) => ({
    name: `${file}.fsh`,
    text: items.flatMap((item) => (item.file === file ? item.text : [])).join('\n\n'),
  }));
  const settings = {
    canonical: 'http://clinic.example',
    id: 'clinic',
    name: 'Clinic',
    version: '1.0.0',
    status: 'draft',
  };
  return { files, settings: { ...settings, fhirVersion: '4.0.1', options: {} } };
}

/** As they come back from the disk. */
const stored = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

function expectSameAsWholeRun(items: Written[], earlier?: ItemRecords) {
  const input = inputOf(items);
  const { compilation, records, exported } = compileByItem(input, definitions, earlier);
  expect(stored(compilation)).toEqual(stored(runSushi(input, definitions)));
  return { records: stored(records), exported };
}

describe('compiling by item', () => {
  const edited = (index: number, text: string) => original().with(index, { text, file: index % 3 });
  const { records } = expectSameAsWholeRun(original());
  // The mapped profile is always exported.
  const exportedAfter = (items: Written[]) =>
    expectSameAsWholeRun(items, records).exported.filter((key) => key !== 'Profile Memo');

  it('exports nothing again when items only move', () => {
    expect(exportedAfter(original().map(({ text, file }) => ({ text: `\n${text}`, file })))).toEqual([]);
  });

  it('exports an edited example and what holds it, but not what only refers to it', () => {
    expect(exportedAfter(edited(10, ITEMS[10]![0]!.replace('valueCode = #red', 'valueCode = #blue'))).sort()).toEqual([
      'Instance both',
      'Instance first',
    ]);
  });

  it('stops at an item whose result is the same', () => {
    expect(exportedAfter(edited(7, `${ITEMS[7]![0]}\n* created 0..1`))).toEqual(['Profile Note']);
  });

  it('reports a syntax error in a file that was parsed ahead', async () => {
    const items = edited(5, 'ValueSet Warm');
    await parseAhead(inputOf(items).files);
    expect(compileByItem(inputOf(items), definitions, records).compilation.messages).toEqual(
      runSushi(inputOf(items), definitions).messages,
    );
  });

  it('gives what a whole run gives, through random changes, renames, deletions and moves', () => {
    const item = fc.nat(ITEMS.length - 1);
    const edit = fc.oneof(
      { weight: 3, arbitrary: fc.record({ kind: fc.constant('change'), item, to: fc.nat(5) }) },
      fc.record({
        kind: fc.constantFrom('delete', 'move', 'rename', 'renameEverywhere'),
        item,
        to: fc.nat(NAMES.length - 1),
      }),
    );
    fc.assert(
      fc.property(fc.array(edit, { minLength: 4, maxLength: 4 }), (edits) => {
        let [items, earlier] = [original(), records];
        for (const { kind, item: index, to } of edits) {
          const rename = ({ text, file }: Written) => ({
            text: text.replaceAll(new RegExp(`\\b${NAMES[to]}\\b`, 'g'), '$&2'),
            file,
          });
          const { text, file } = items[index]!;
          if (kind === 'renameEverywhere') items = items.map(rename);
          else if (kind === 'rename')
            items = items.map((each) => (each.text.split('\n')[0]!.endsWith(NAMES[to]!) ? rename(each) : each));
          else if (kind === 'move') items = items.with(index, { text, file: (file + 1 + (to % 2)) % 3 });
          else
            items = items.with(index, {
              text: kind === 'delete' ? '' : ITEMS[index]![to % ITEMS[index]!.length]!,
              file,
            });
          earlier = expectSameAsWholeRun(items, earlier).records;
        }
      }),
      {
        seed: Number(process.env.IGLOO_TEST_SEED ?? 16),
        numRuns: Number(process.env.IGLOO_TEST_RUNS ?? 6),
        endOnFailure: true,
      },
    );
  });
});
