// The filters of "Using LOINC with HL7 Standards" (https://terminology.hl7.org/LOINC.html).
import { answerOf, isUnknown, NO, unknown, type Answer, type Unknown } from '../answer.js';
import type { Release, Selection, StatedFilter } from '../concept.js';
import { isHierarchyOperator, valueTest } from '../filters.js';
import { EXCERPT, prefixOf, type LoincTable } from './table.js';

type Selected = ReturnType<Release['select']>;

const ANSWER_FILTERS = ['LIST', 'answers-for'];

export function selectCodes(filter: StatedFilter, table: LoincTable): Selected {
  const selected = select(filter, table);
  if (!table.facts.isExcerpt) return selected;
  // An excerpt has all the columns of the terms that it has, but may lack any code and any link between codes.
  const isAnswerList = ANSWER_FILTERS.includes(filter.property);
  const isByLinks = isAnswerList || isHierarchyOperator(filter.op) || /^(parent|ancestor|child)$/.test(filter.property);
  const has = (code: string): Answer => {
    const known = code.toUpperCase();
    if (isAnswerList && prefixOf(known) !== 'LA') return NO;
    const found = isUnknown(selected) || !table.names(known) ? EXCERPT : selected.has(known);
    return found.answer === 'no' && isByLinks ? EXCERPT : found;
  };
  return { has, codes: () => (isUnknown(selected) ? [] : selected.codes()) };
}

function select(filter: StatedFilter, table: LoincTable): Selected {
  const { property, op, value } = filter;
  const isEquality = op === '=' || op === 'in';
  const named = (op === '=' ? [value] : value.split(',')).map((one) => one.trim().toUpperCase());
  if ((property === 'concept' || property === 'code') && isHierarchyOperator(op)) return inHierarchy(op, named, table);
  if (property === 'parent' && isEquality) return inHierarchy('child-of', named, table);
  if (property === 'ancestor' && isEquality) return inHierarchy('descendent-of', named, table);
  if (ANSWER_FILTERS.includes(property) && isEquality) return answersOf(named, table);
  return byProperty(filter, named, table);
}

function inHierarchy(op: string, roots: string[], table: LoincTable): Selected {
  if (!table.facts.properties.includes('parent')) return lacks('its hierarchy');
  const fault = missingCode(roots, table);
  if (fault) return fault;
  if (op === 'child-of') return listed(roots.flatMap((root) => table.values(root, 'child')));
  if (op === 'generalizes') return listed([...roots, ...table.reachable(roots, 'parent')]);
  // Going up from one code reads a few records, where going down from a root may read most of the release.
  const isBelow = (code: string): boolean => [...table.reachable([code], 'parent')].some((one) => roots.includes(one));
  if (op === 'is-not-a')
    return tested(
      (code) => answerOf(!roots.includes(code) && !isBelow(code)),
      () => table.codes,
    );
  const passes = (code: string): boolean =>
    (op === 'is-a' && roots.includes(code)) ||
    (isBelow(code) && (op !== 'descendent-leaf' || table.values(code, 'child').length === 0));
  return tested(
    (code) => answerOf(passes(code)),
    () => new Set([...roots, ...table.reachable(roots, 'child')]),
  );
}

/** The answers of answer lists, which are named directly or through the terms that use them. */
function answersOf(named: string[], table: LoincTable): Selected {
  if (!table.facts.prefixes.includes('LL')) return lacks('its answer lists');
  const lists = named.flatMap((code) => (prefixOf(code) === 'LL' ? code : table.values(code, 'answer-list')));
  const fault = missingCode(named, table);
  const external = lists.find((list) => table.values(list, 'answer').length === 0);
  if (!fault && external) return unknown(`the answers of the LOINC list \`${external}\` are defined outside LOINC`);
  return fault ?? listed(lists.flatMap((list) => table.values(list, 'answer')));
}

function byProperty({ property, op, value }: StatedFilter, named: string[], table: LoincTable): Selected {
  const isCode = property === 'concept' || property === 'code';
  if (!isCode && !table.facts.properties.includes(property)) return lacks(`the property \`${property}\``);
  const isComparison = op !== 'regex' && op !== 'exists';
  // Without the links from terms to parts, a part is recognised by the name that the term's column has.
  const parts = isComparison && !isCode && !table.facts.linkedProperties.includes(property) ? named.filter(isPart) : [];
  const partNames = parts.flatMap((part) => table.values(part, 'PartName'));
  if (partNames.length < parts.length) return lacks(`the part \`${value}\``);
  const wanted = new Set([...named, ...partNames.map((name) => name.toUpperCase())]);
  const test = valueTest(op, value);
  if (!test) return unknown(`the filter \`${property} ${op} ${value}\` on LOINC is not supported`);
  return tested(
    (code) => {
      const values = isCode ? [code] : table.values(code, property);
      // LOINC's codes and the names of its parts are not case sensitive.
      return isComparison
        ? answerOf(values.some((one) => wanted.has(one.toUpperCase())) === (op !== 'not-in'))
        : test(values);
    },
    () => table.codes,
  );
}

function isPart(value: string): boolean {
  return /^LP\d+-\d$/.test(value);
}

function listed(codes: Iterable<string>): Selection {
  const members = new Set(codes);
  return { has: (code) => answerOf(members.has(code.toUpperCase())), codes: () => members };
}

function tested(test: (code: string) => Answer, candidates: () => Iterable<string>): Selection {
  return {
    has: (code) => test(code.toUpperCase()),
    *codes() {
      for (const code of candidates()) if (test(code).answer !== 'no') yield code;
    },
  };
}

function missingCode(codes: string[], table: LoincTable): Selected | undefined {
  const missing = codes.find((code) => !table.names(code));
  if (missing === undefined) return undefined;
  const fault = table.facts.prefixes.includes(prefixOf(missing))
    ? `\`${missing}\` is not a code of this release.`
    : undefined;
  return { ...lacks(`the code \`${missing}\``), fault };
}

function lacks(what: string): Unknown {
  return unknown(`the loaded release of LOINC does not have ${what}`);
}
