// https://hl7.org/fhir/measurereport.html and https://hl7.org/fhir/clinicalreasoning-quality-reporting.html
import { InstanceNode } from '../../../fhir/instance-node.js';
import { MEASURE_REPORT } from '../../../issues/rules/questionnaires.js';
import { referenceText } from '../../resolve-reference.js';
import type { Run } from '../../run.js';
import { plural, quote, quoteList } from '../../../issues/wording.js';

const SCORED = ['proportion', 'ratio', 'continuous-variable'];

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
  const type = report.text('type') ?? '';
  const isData = type === 'data-collection' || type === 'data-exchange';
  for (const [group, defined] of pairUp({ reported: report, defined: measure, isPartial: isData }, 'group', run)) {
    const scoring = codesOf(defined.child('scoring') ?? measure.child('scoring'))[0]?.split('#')[1];
    checkScore(group, isData ? 'data' : scoring, run);
    const pair = { reported: group, defined, isPartial: isData };
    for (const [population] of pairUp(pair, 'population', run)) checkSubjects(population, type, run);
    pairUp(pair, 'stratifier', run);
  }
}

/** A report or one of its groups, with its counterpart in the Measure. */
interface Pair {
  reported: InstanceNode;
  defined: InstanceNode;
  /** The report need not cover all that the Measure defines. */
  isPartial: boolean;
}

function codesOf(concept: InstanceNode | undefined): string[] {
  return (concept?.all('coding') ?? []).map((coding) => `${coding.text('system') ?? ''}#${coding.text('code') ?? ''}`);
}

/** The linkId, codes and texts that identify a group, population or stratifier, the most reliable first. */
function namesOf(item: InstanceNode): string[] {
  const concepts = item.all('code');
  const [linkId, texts] = [item.text('linkId'), concepts.flatMap((concept) => concept.text('text') ?? [])];
  return [...(linkId ? [linkId] : []), ...concepts.flatMap(codesOf), ...texts];
}

/** Pairs the report's groups, populations or stratifiers with the Measure's, of which it must have one each. */
function pairUp({ reported, defined, isPartial }: Pair, name: string, run: Run): [InstanceNode, InstanceNode][] {
  const [items, options] = [reported.all(name), defined.all(name)];
  const known = options.flatMap((option) => namesOf(option).slice(0, 1));
  const [item, option] = [items[0], options[0]];
  if (item && option && items.length === 1 && options.length === 1) {
    if (known.length === 0 || namesOf(item).length === 0) return [[item, option]];
  }
  // Where the Measure names none of them, there is nothing to go by.
  if (known.length === 0) return [];
  const open = new Set(options);
  const pairs = items.flatMap((item): [InstanceNode, InstanceNode][] => {
    const names = namesOf(item);
    const matches = names.flatMap((own) => options.filter((option) => namesOf(option).includes(own)));
    const match = matches.find((option) => open.delete(option));
    if (match) return [[item, match]];
    const fault = matches.length > 0 ? 'is reported twice' : `is not in the Measure, which has ${quoteList(known)}`;
    const message =
      names.length > 0
        ? `The ${name} ${quote(names[0])} ${fault}.`
        : `Nothing says which of the Measure's ${name}s this is. Give it the \`code\` of ${quoteList(known)}.`;
    run.report(MEASURE_REPORT.group, item, message);
    return [];
  });
  // An observation is a function that is applied to another population, and has no members of its own.
  const absent = [...open].map(namesOf).filter((names) => !names.some((code) => code.endsWith('#measure-observation')));
  const missing = absent.flatMap((names) => names.slice(0, 1));
  if (!isPartial && pairs.length === items.length && missing.length > 0) {
    const message = `The report has no ${name} for the Measure's ${quoteList(missing, 'and')}. Add one for each.`;
    run.report(MEASURE_REPORT.group, reported, message, { about: name });
  }
  return pairs;
}

function checkScore(group: InstanceNode, scoring: string | undefined, run: Run): void {
  const score = group.child('measureScore');
  const fault = (message: string): void => run.report(MEASURE_REPORT.score, score ?? group, message);
  if (score && (scoring === 'data' || scoring === 'cohort')) {
    const subject = scoring === 'data' ? 'A report that only collects data' : 'A cohort measure';
    return fault(`${subject} has no score. Remove \`measureScore\`.`);
  }
  if (!scoring || !SCORED.includes(scoring) || run.faults.wasAttempted(group, 'measureScore')) return;
  if (!score) return fault(`A ${quote(scoring)} measure gives each group a score. Add \`measureScore\`.`);
  if (!score.type.isA('Quantity') || run.faults.isUnreadable(score)) return;
  const value = score.child('value');
  if (!value && !score.child('extension')) return fault('The score has no `value`. Add it.');
  if (scoring !== 'proportion') return;
  if (['unit', 'system', 'code'].some((name) => score.child(name))) {
    fault('The score of a proportion measure has no unit. Give it as a fraction of 1.');
  } else if (typeof value?.value === 'number' && (value.value < 0 || value.value > 1)) {
    fault(`The score of a proportion measure is from 0 to 1, but is ${quote(value.value)}.`);
  }
}

function checkSubjects(population: InstanceNode, reportType: string, run: Run): void {
  const [count, results] = [population.child('count'), population.child('subjectResults')];
  if (!results) return;
  if (reportType !== 'subject-list') {
    const message = `Only a \`subject-list\` report lists its subjects, and this one is ${quote(reportType)}. Remove \`subjectResults\`.`;
    return run.report(MEASURE_REPORT.count, results, message, { because: population.resource.child('type') });
  }
  const list = run.resolve(results);
  if (list?.type.name !== 'List' || typeof count?.value !== 'number') return;
  const listed = list.all('entry').length;
  if (count.value === listed) return;
  const message = `\`count\` is ${count.value}, but \`subjectResults\` lists ${plural(listed, 'subject')}.`;
  run.report(MEASURE_REPORT.count, count, message);
}
