import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fhirpath from 'fhirpath';
import r4Model from 'fhirpath/fhir-context/r4';
import { describe, expect, it } from 'vitest';
import { InstanceNode } from '../fhir/instance-node.js';
import { RELEASES } from '../fhir/release.js';
import { parseResource } from '../formats/read.js';
import { bundledDefinitions, openPack, PACKAGE_ROOT } from '../packages/bundled.js';
import { FhirPathEngine, FhirPathError, plainValue } from './engine.js';
import { asBoolean } from './values.js';

const definitions = bundledDefinitions('R4');
const engine = new FhirPathEngine();
const observation = {
  resourceType: 'Observation',
  id: 'pulse',
  contained: [{ resourceType: 'Patient', id: 'p', name: [{ given: ['Ada', 'Test'] }, { given: ['Test'] }] }],
  extension: [{ url: 'http://example.org/flag', valueBoolean: false }],
  status: 'final',
  _issued: { extension: [{ url: 'http://example.org/why', valueCode: 'unknown' }] },
  code: { coding: [{ system: 'http://loinc.org', code: '8867-4' }] },
  subject: { reference: '#p' },
  effectivePeriod: { start: '2020-01-31T23:30:00-02:00', end: '2020-02-01T01:00:00Z' },
  valueQuantity: { value: 1.5, system: 'http://unitsofmeasure.org', code: 'g' },
  component: [1, 2, 3].map((valueInteger) => ({ code: { text: `c${valueInteger}` }, valueInteger })),
};
const root = InstanceNode.ofResource(definitions.model, observation);
const evaluate = (expression, node = root, host = undefined) => engine.evaluate(expression, node, host).map(plainValue);

describe('agrees with fhirpath', () => {
  it.each([
    'Observation.status',
    'Patient.id',
    "status.matches('FINAL', 'i')",
    "(1.50 'mg').toString()",
    '(value * 2).value',
    'contained.name.given',
    'contained.name.given.distinct()',
    'contained.name[1].given | status',
    "contained.name.where(given contains 'Ada').given.last()",
    'component.select(value * 2 + $index)',
    'component.value.aggregate($this + $total, 0)',
    'component.value.skip(1).take(1).combine(7).exclude(2)',
    'component.all(value > 0) and component.exists(value = 3)',
    'component.value.sum() / 4',
    '-component.count() mod 2',
    '0.5 + 0.25',
    'value is Quantity',
    'value.ofType(string).exists()',
    "value > 900 'mg'",
    "value = 1500 'mg'",
    'effective.start < effective.end',
    'effective.start = @2020-02-01T01:30:00Z',
    '@2020 < @2020-03',
    '@2019 < @2020-03',
    '(@2020-01-31 + 1 month).toString()',
    "extension('http://example.org/flag').value",
    'issued.exists() and issued.hasValue().not()',
    'issued.extension.value',
    '{} and false',
    '{} or false',
    '{} implies true',
    'true implies {}',
    'true xor false',
    "status in ('final' | 'amended')",
    "status.upper().substring(1, 2) & {} & 'x'",
    "status.replaceMatches('(f)(i)', '$2$1')",
    "status.matches('in') and status.matchesFull('in').not()",
    "'a,b'.split(',').join('-')",
    "'FINAL' ~ status",
    "iif(status = 'final', 1, 2)",
    'descendants().ofType(Coding).code',
    'repeat(component | code).text',
    'component.sort(value desc).value',
    "defineVariable('s', status).component.select(%s)",
    "'12'.toInteger() + 1",
    'status.type().name',
    'code.coding.system = %loinc or true',
  ])('%s', (expression) => {
    const expected = fhirpath.evaluate(
      structuredClone(observation),
      expression,
      { loinc: 'http://loinc.org' },
      r4Model,
    );
    expect(evaluate(expression)).toEqual(expected);
  });

  it("on the core's invariants, at every element of a sample of HL7's examples", () => {
    const folder = join(PACKAGE_ROOT, 'node_modules/hl7.fhir.r4.examples');
    const files = readdirSync(folder).filter((file) => /^[A-Z]\w+-(example|f[0-9]01)[\w-]{0,3}\.json$/.test(file));
    const compiled = new Map();
    let compared = 0;
    const visit = (node) => {
      const constraints = [node.type.tree.element, node.property?.element.definition].flatMap(
        (element) => element?.constraint ?? [],
      );
      for (const { key, expression } of node.type.kind === 'primitive' ? [] : constraints) {
        // fhirpath throws on dom-3 and on the core's regular expressions, and would resolve over the network.
        if (!expression || key === 'dom-3' || key === 'ele-1' || /matches\(|resolve\(/.test(expression)) continue;
        const path = { base: node.type.path, expression };
        const reference = compiled.get(path.base + key) ?? fhirpath.compile(path, r4Model, { traceFn: () => {} });
        compiled.set(path.base + key, reference);
        const expected = reference(node.value, {
          resource: node.resource.value,
          rootResource: node.rootResource.value,
        });
        expect(asBoolean(engine.evaluate(expression, node)), `${key} at ${node.path}`).toBe(asBoolean(expected));
        compared++;
      }
      node.children.forEach(visit);
    };
    for (const file of files) {
      const text = readFileSync(join(folder, file), 'utf8');
      if (text.length < 20_000) visit(InstanceNode.ofResource(definitions.model, JSON.parse(text)));
    }
    expect(compared).toBeGreaterThan(1000);
  });
});

describe('beyond fhirpath', () => {
  it.each(Object.values(RELEASES).map(({ corePackage }) => corePackage))('compiles every invariant of %s', (name) => {
    const pack = openPack(name);
    const expressions = pack.entries
      .filter(({ resourceType }) => resourceType === 'StructureDefinition')
      .flatMap((entry) => pack.read(entry).snapshot?.element ?? [])
      .flatMap(({ constraint = [] }) => constraint.flatMap(({ expression }) => expression ?? []));
    expect([...new Set(expressions)].filter((expression) => engine.syntaxError(expression))).toEqual([]);
  });

  it('gives results their places', () => {
    expect(engine.evaluate('component[1].value', root)[0].path).toBe('Observation.component[1].value.ofType(integer)');
  });

  it('tells %resource from %rootResource in a contained resource', () => {
    expect(evaluate('%resource.id | %rootResource.id', root.child('contained').child('name'))).toEqual(['p', 'pulse']);
  });

  it('keeps the precision of a decimal as written', () => {
    const parsed = parseResource('{"resourceType":"Observation","valueQuantity":{"value":1.50}}', definitions);
    const node = InstanceNode.ofResource(definitions.model, parsed);
    expect(evaluate('value.value.toString() | value.value.lowBoundary()', node)).toEqual(['1.50', 1.495]);
  });

  it.each([
    ['1.50.toString()', '1.50'],
    ['1.0 is Decimal', true],
    ['(1.0 + 1) is Decimal', true],
    ['1.580.precision()', 3],
    ['1.50.lowBoundary()', 1.495],
    ['1.0 = 1 and (1.0 | 1).count() = 1', true],
    ['(-1.50).toString()', '-1.50'],
    ['0.1 + 0.2 = 0.3', true],
    ["1.587 'cm'.highBoundary(2).toString()", "1.59 'cm'"],
    ['@2020-02-29T23:30:00+10:00 + 1 year', '2021-02-28T23:30:00+10:00'],
    ["@2020-12-31T23:59:59.900Z + 100 'ms'", '2021-01-01T00:00:00.000Z'],
    ['@2020 - 23 months', '2019'],
    ['@T23:30 + 1 hour', '00:30'],
    ['@2020.highBoundary(6)', '2020-12'],
    ['status.ofType(string).empty() and status is string', true],
    ["('a' | 'b').sort(-$this).first()", 'b'],
    ['1 /* one */ + 2 * -3 // and a comment', -5],
  ])('gives %s as %s', (expression, result) => {
    expect(evaluate(expression)).toEqual([result]);
  });

  it('keeps a defined variable to the rest of its own path', () => {
    expect(evaluate("defineVariable('v', 1).select(%v) | defineVariable('v', 2).select(%v)")).toEqual([1, 2]);
    expect(
      evaluate("component.defineVariable('n', count()).select(defineVariable('v', value).select(%v * %n))"),
    ).toEqual([3, 6, 9]);
  });

  it('bounds a date in every time zone', () => {
    expect(evaluate('@2020-02T.lowBoundary() | @2020-02T.highBoundary()')).toEqual([
      '2020-02-01T00:00:00.000+14:00',
      '2020-02-29T23:59:59.999-12:00',
    ]);
  });

  it('asks the host about references and value sets, and says what it could not learn', () => {
    const host = { resolve: () => root.child('contained'), memberOf: () => undefined, conformsTo: () => true };
    expect(evaluate("subject.resolve().where(conformsTo('x')).id", root, host)).toEqual(['p']);
    expect(engine.run("code.memberOf('http://example.org/vs')", root, host)).toMatchObject({
      items: [],
      undecided: expect.stringContaining('http://example.org/vs'),
    });
  });

  it('replaces with named groups as the specification writes them', () => {
    expect(evaluate("status.replaceMatches('(?<start>..)(?<rest>.*)', '${rest}-${start}')")).toEqual(['nal-fi']);
  });

  it.each([
    ['text.div.exists()', false],
    ["'text.div'.length() div 4", 2],
    ["hasExtension('http://example.org/flag')", true],
    ["hasExtension('http://example.org/other')", false],
  ])('reads %s as published definitions mean it', (expression, result) => {
    expect(evaluate(expression)).toEqual([result]);
  });

  it('leaves its input as it was', () => {
    const before = JSON.stringify(observation);
    evaluate('descendants().count() + value.value.round()');
    expect(JSON.stringify(observation)).toBe(before);
    expect(Object.getOwnPropertyNames(observation.valueQuantity)).toEqual(['value', 'system', 'code']);
  });

  it.each([
    ['name.where(', /at 1:11/],
    ['name.constructor()', /no function constructor\(\)/],
    ['name.first(1)', /cannot take 1 argument/],
    ['%missing', /no variable %missing/],
    ["contained.name.given.startsWith('A')", /takes one item, but got 3/],
    ["defineVariable('v', 1).select(%v) | %v", /no variable %v/],
    ["defineVariable('v').select(defineVariable('v'))", /%v is already defined/],
    ["defineVariable('context', 1)", /%context is already defined/],
    ["status\n  = 'final", /at 2:4, ' is never closed/],
    ['status status', /'status' stands where an operator is expected/],
    ["@2020-01-01 + 1 'mo'", /cannot be added/],
    [`'${'a'.repeat(60)}'.matches('^(a+)+\\\\1b').not()`, /would take too long/],
    ['status < 1', /cannot be compared/],
  ])('refuses %s', (expression, message) => {
    expect(() => evaluate(expression)).toThrow(FhirPathError);
    expect(() => evaluate(expression)).toThrow(message);
  });
});
