import type { TypeInfo } from '../fhir/type-model.js';
import { checkAttachment } from './rules/datatypes/attachment.js';
import { authoringCheck } from './rules/authoring/index.js';
import { checkBundle } from './rules/bundle/bundle.js';
import { checkContained } from './rules/references/contained.js';
import { checkIdentifier, checkMeta, checkSampledData } from './rules/datatypes/datatypes.js';
import { checkExtension } from './rules/extensions/extensions.js';
import { checkMeasureReport } from './rules/measure/measure-report.js';
import { checkXhtml } from './rules/narrative/index.js';
import { deferDeclaredProfiles } from './rules/profiles/profiles.js';
import { checkQuestionnaire, checkQuestionnaireResponse } from './rules/questionnaire/index.js';
import { checkReference } from './rules/references/references.js';
import { checkCoding, terminologyResourceCheck } from './rules/terminology/index.js';
import { checkFragment } from './rules/datatypes/uris.js';
import type { Step } from './run.js';

/** The rules that the specification states in prose, by the type that they hold for, with its subtypes. */
const BY_TYPE = new Map<string, Step>([
  ['Attachment', checkAttachment],
  ['Bundle', checkBundle],
  ['Coding', checkCoding],
  ['DomainResource', checkContained],
  ['Extension', checkExtension],
  ['Identifier', checkIdentifier],
  ['MeasureReport', checkMeasureReport],
  ['Meta', checkMeta],
  ['Quantity', checkCoding],
  ['Questionnaire', checkQuestionnaire],
  ['QuestionnaireResponse', checkQuestionnaireResponse],
  ['Reference', checkReference],
  ['Resource', deferDeclaredProfiles],
  ['SampledData', checkSampledData],
  ['uri', checkFragment],
  ['xhtml', checkXhtml],
]);

export function typeSteps(type: TypeInfo): Step[] {
  const steps = type.ancestry.map((name) => BY_TYPE.get(name));
  if (type.kind === 'resource') steps.push(authoringCheck(type.name), terminologyResourceCheck(type.name));
  return steps.filter((step) => step !== undefined);
}
