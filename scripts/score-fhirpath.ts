// Scores the FHIRPath engine on HL7's suites, which are kept outside the repository.
//   tsx scripts/score-fhirpath.ts FOLDER [--min-r4 COUNT] [--min-r5 COUNT] [--verbose]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { InstanceNode } from '../src/fhir/instance-node.js';
import { FhirPathError, type PathItem } from '../src/fhirpath/engine.js';
import { asBoolean, systemValue, textOf } from '../src/fhirpath/values.js';
import { parseResource } from '../src/formats/read.js';
import { bundledDefinitions } from '../src/packages/bundled.js';
import { createChecker } from '../src/validator/checker.js';

/** These tests need CDA's model or a terminology server. */
const SKIPPED_MODES = ['cda', 'tx'];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    'min-r4': { type: 'string', default: '0' },
    'min-r5': { type: 'string', default: '0' },
    verbose: { type: 'boolean', short: 'v' },
  },
});

function childrenNamed(parent: XmlElement | null | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name === name,
  );
}

function isExpected(item: PathItem | undefined, { text, attributes }: XmlElement): boolean {
  const value = systemValue(item);
  if (typeof value === 'number') return attributes.type !== 'string' && value === Number(text);
  return textOf(item) === (value instanceof Object ? text.replace(/^@T?/, '') : text);
}

/** Returns what went wrong, or undefined for a pass. An expression that is marked invalid must throw. */
function failureOf(test: XmlElement, evaluate: (expression: string) => readonly PathItem[]): string | undefined {
  const [expression] = childrenNamed(test, 'expression');
  const isInvalid = (expression?.attributes.invalid ?? 'false') !== 'false';
  const outputs = childrenNamed(test, 'output');
  const expected = isInvalid ? 'an error' : `[${outputs.map(({ text }) => text)}]`;
  let found: string;
  try {
    let items = evaluate(expression?.text ?? '');
    if (test.attributes.predicate === 'true') items = [asBoolean(items) ?? false];
    const matches = (output: XmlElement, index: number): boolean =>
      (test.attributes.ordered === 'false' ? items : [items[index]]).some((item) => isExpected(item, output));
    if (!isInvalid && items.length === outputs.length && outputs.every(matches)) return undefined;
    found = `[${items.map(textOf)}]`;
  } catch (error) {
    if (!(error instanceof FhirPathError)) throw error;
    if (isInvalid) return undefined;
    found = `an error (${error.message})`;
  }
  return `${test.attributes.name}: ${expression?.text.replace(/\s+/g, ' ')} gives ${found}, not ${expected}`;
}

function score(folder: string, release: 'R4' | 'R5'): number {
  const definitions = bundledDefinitions(release);
  const { fhirpath, host } = createChecker(definitions);
  const suite = parseXml(readFileSync(join(folder, `tests-fhir-${release.toLowerCase()}.xml`), 'utf8')).root;
  const tests = childrenNamed(suite, 'group')
    .flatMap((group) => childrenNamed(group, 'test'))
    .filter(({ attributes }) => !SKIPPED_MODES.includes(attributes.mode ?? ''));
  const inputs = new Map<string | undefined, InstanceNode | undefined>();
  const failures = tests.flatMap((test) => {
    const file = test.attributes.inputfile;
    if (!inputs.has(file)) {
      // The engine always starts from a node, so a test without input gets an empty resource.
      const resource = file ? parseResource(readFileSync(join(folder, file)), definitions) : { resourceType: 'Basic' };
      inputs.set(file, InstanceNode.ofResource(definitions.model, resource));
    }
    return failureOf(test, (expression) => fhirpath.evaluate(expression, inputs.get(file) as InstanceNode, host)) ?? [];
  });
  if (options.verbose) for (const failure of failures) console.log(`${release} ${failure}`);
  console.log(`FHIRPath ${release}: ${tests.length - failures.length}/${tests.length}`);
  return tests.length - failures.length;
}

const [suites] = positionals;
if (suites === undefined) {
  console.error('usage: score-fhirpath.ts FOLDER [--min-r4 COUNT] [--min-r5 COUNT] [--verbose]');
  process.exit(2);
}
const [r4, r5] = [score(join(suites, 'r4'), 'R4'), score(join(suites, 'r5'), 'R5')];
process.exitCode = r4 >= Number(options['min-r4']) && r5 >= Number(options['min-r5']) ? 0 : 1;
