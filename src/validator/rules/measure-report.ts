import { InstanceNode } from '../../fhir/instance-node.js';
import { referenceText } from '../resolve-reference.js';
import { ruleFamily } from '../rule-family.js';
import type { Run } from '../run.js';
import { plural, quote, quoteList } from '../wording.js';

const rule = ruleFamily('measure-report');

export const MEASURE_REPORT = {
  unchecked: rule('unchecked', 'unchecked', 'not-found', "A MeasureReport's Measure is not at hand."),
  score: rule(
    'score',
    'error',
    'business-rule',
    "A MeasureReport's score does not fit its type or its Measure's scoring.",
  ),
  group: rule(
    'group',
    'error',
    'business-rule',
    "A MeasureReport's groups, populations or stratifiers are not those of its Measure.",
  ),
  count: rule('count', 'error', 'business-rule', "A population's count is not the number of subjects that it lists."),
};

export function checkMeasureReport(report: InstanceNode, run: Run): void {
  const link = report.child('measure');
  const canonical = link && referenceText(link);
  if (!link || !canonical || run.faults.isUnreadable(link)) return;
  const located = run.definitions.find(canonical, 'Measure');
  const measure =
    run.resolve(link) ?? (located && InstanceNode.ofResource(run.definitions.model, run.definitions.read(located)));
  if (measure?.type.name !== 'Measure') {
    return run.report(
      MEASURE_REPORT.unchecked,
      link,
      `The report was not compared with its Measure, because ${quote(canonical)} is not loaded.`,
    );
  }
  const isData = /^data-(collection|exchange)$/.test(report.text('type') ?? '');
  const pairs = pairUp(report, measure, 'group', run);
  const [reported, expected] = [report.all('group').length, measure.all('group').length];
  if (!isData && pairs.length === reported && reported > 0 && reported < expected) {
    const message = `The report has ${plural(reported, 'group')}, but needs one for each of its Measure's ${expected}.`;
    run.report(MEASURE_REPORT.group, report, message);
  }
  for (const [group, defined] of pairs) {
    const scoring = codesOf(defined.child('scoring') ?? measure.child('scoring'))[0]?.split('#')[1];
    checkScore(group, isData ? 'data' : scoring, run);
    for (const [population] of pairUp(group, defined, 'population', run)) checkCount(population, run);
    pairUp(group, defined, 'stratifier', run);
  }
}

function codesOf(concept: InstanceNode | undefined): string[] {
  return (concept?.all('coding') ?? []).map((coding) => `${coding.text('system') ?? ''}#${coding.text('code') ?? ''}`);
}

/** Pairs the report's groups, populations or stratifiers with the Measure's, by link id or by code. */
function pairUp(reported: InstanceNode, defined: InstanceNode, name: string, run: Run): [InstanceNode, InstanceNode][] {
  const namesOf = (item: InstanceNode): string[] => [
    ...item.all('code').flatMap(codesOf),
    ...(item.text('linkId') ? [`${item.text('linkId')}`] : []),
  ];
  const [items, options] = [reported.all(name), defined.all(name)];
  const known = options.flatMap(namesOf);
  const taken = new Set<InstanceNode>();
  return items.flatMap((item): [InstanceNode, InstanceNode][] => {
    const names = namesOf(item);
    const [only] = options;
    if (names.length === 0 || known.length === 0)
      return only && options.length === 1 && items.length === 1 ? [[item, only]] : [];
    const matches = options.filter((option) => namesOf(option).some((other) => names.includes(other)));
    const match = matches.find((option) => !taken.has(option));
    if (match) taken.add(match);
    else {
      const fault = matches.length > 0 ? 'is reported twice' : `is not in the Measure, which has ${quoteList(known)}`;
      run.report(MEASURE_REPORT.group, item, `The ${name} ${quote(names[0])} ${fault}.`);
    }
    return match ? [[item, match]] : [];
  });
}

function checkScore(group: InstanceNode, scoring: string | undefined, run: Run): void {
  const score = group.child('measureScore');
  const fault = (message: string): void => run.report(MEASURE_REPORT.score, score ?? group, message);
  if (scoring === 'data' || scoring === 'cohort') {
    if (score)
      fault(
        `${scoring === 'data' ? 'A report that only collects data' : 'A cohort measure'} has no score. Remove \`measureScore\`.`,
      );
    return;
  }
  if (scoring !== 'proportion' || !score?.type.isA('Quantity')) return;
  const value = score.child('value')?.value;
  if (['unit', 'system', 'code'].some((name) => score.child(name)))
    fault('The score of a proportion measure has no unit. Give it as a fraction of 1.');
  else if (typeof value === 'number' && (value < 0 || value > 1))
    fault(`The score of a proportion measure is from 0 to 1, but is ${quote(value)}.`);
}

function checkCount(population: InstanceNode, run: Run): void {
  const [count, results] = [population.child('count'), population.child('subjectResults')];
  const list = results && run.resolve(results);
  const listed = list?.all('entry').length;
  if (list?.type.name !== 'List' || typeof count?.value !== 'number' || count.value === listed) return;
  run.report(
    MEASURE_REPORT.count,
    count,
    `\`count\` is ${count.value}, but \`subjectResults\` lists ${plural(listed ?? 0, 'subject')}.`,
  );
}
