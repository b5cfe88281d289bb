// Tells the author what the lock lacks, and which of its answers the site does not carry.
import { LOCK } from '../../issues/rules/terminology-lock.js';
import { grouped, plural } from '../../issues/wording.js';
import { LOCK_FILE } from '../../packages/terminology/detect.js';
import { systemName } from '../../terminology/external-systems.js';
import { distinctQuestions } from '../../terminology/questions.js';
import { listedCodes, sortedSet, type Answers } from '../../terminology/recorded/answers.js';
import type { Lock } from '../../terminology/recorded/lock.js';
import { heldIn } from '../../terminology/sources.js';
import { createChecker } from '../../validator/checker.js';
import type { AssembledGuide } from '../assemble.js';
import { finding, listOf } from '../finding.js';
import type { Finding, Guide } from '../model.js';
import { SETTINGS_FILE } from '../settings/settings.js';
import { SourceError } from '../source-error.js';
import { readExpansionParameters } from './expansion-parameters.js';
import { neededValueSets, questionsIn } from './needs.js';
import type { ProjectTerminology } from './open.js';
import { DEFAULT_MAX_CODES, mayPublish } from './publish.js';

export function checkTerminology(assembled: AssembledGuide, terminology: ProjectTerminology): void {
  const { guide } = assembled;
  const { lock } = terminology;
  if (lock) guide.findings.push(...lacking(guide), ...otherParameters(assembled, lock));
  guide.findings.push(...unpublished(guide, terminology));
}

function lacking({ artifacts, definitions }: Guide): Finding[] {
  const checker = createChecker(definitions);
  const { terminology } = checker;
  const own = artifacts.map(({ resource }) => resource);
  const valueSets = neededValueSets(own, definitions, terminology)
    .filter((valueSet) => !terminology.records.hasExpansion(valueSet))
    .map(({ url }) => url);
  const open = artifacts.filter(({ issues }) =>
    issues.some(({ unchecked, rule }) => unchecked || rule === 'code-doubtful'),
  );
  const questions = distinctQuestions(open.flatMap((artifact) => questionsIn(artifact, checker)));
  const codes = sortedSet(questions.map(({ system, code }) => (system === undefined ? code : `${system}#${code}`)));
  const advice = 'Run `igloo terminology` to ask; what no server knows stays unchecked.';
  const report = (what: string, names: string[]): Finding[] =>
    names.length > 0
      ? [finding(LOCK.incomplete, { file: LOCK_FILE }, `The lock has no ${what}: ${listOf(names)}. ${advice}`)]
      : [];
  return [
    ...report(`expansion of ${plural(valueSets.length, 'value set')}, as now defined`, valueSets),
    ...report(`answer about ${plural(codes.length, 'code')}`, codes),
  ];
}

function otherParameters({ source, guide }: AssembledGuide, lock: Lock): Finding[] {
  try {
    const parameters = readExpansionParameters(source, guide);
    if (parameters.length === 0 || JSON.stringify(parameters) === JSON.stringify(lock.parameters)) return [];
  } catch (error) {
    // The build does not need the file, and `igloo terminology` says what is wrong with it.
    if (error instanceof SourceError) return [];
    throw error;
  }
  const message = 'The lock was made with other expansion parameters than the guide now has. Run `igloo terminology`.';
  return [finding(LOCK.incomplete, { file: LOCK_FILE }, message)];
}

function unpublished({ definitions }: Guide, { sources, settings }: ProjectTerminology): Finding[] {
  const { answers, releases = [] } = (sources[0] && heldIn(sources[0])) ?? {};
  const withheld = sortedSet(answers ? systemsIn(answers) : releases.map(({ url }) => url))
    .filter((system) => !mayPublish(system, settings, definitions))
    .map((system) => systemName(system) ?? system);
  const limit = settings.maxCodes ?? DEFAULT_MAX_CODES;
  const cut = (answers?.expansions ?? []).filter(
    (one) => listedCodes(one).filter(({ system }) => mayPublish(system, settings, definitions)).length > limit,
  );
  const messages = [
    withheld.length > 0 &&
      `The build checks the codes of ${listOf(withheld)}, but the site neither lists nor checks them. If your licence allows it, name them under \`terminology.publish\` in ${SETTINGS_FILE}.`,
    cut.length > 0 &&
      `The site carries only the first ${grouped(limit)} codes of ${listOf(cut.map(({ url }) => url))}, so the playground cannot refuse a code there. \`terminology.maxCodes\` in ${SETTINGS_FILE} sets the limit.`,
  ];
  return messages.flatMap((message) => (message ? finding(LOCK.unpublished, { file: SETTINGS_FILE }, message) : []));
}

function systemsIn({ expansions, codes }: Answers): string[] {
  return [...expansions.flatMap((one) => Object.keys(one.codes)), ...codes.map(({ system }) => system)];
}
