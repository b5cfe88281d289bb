// https://hl7.org/fhir/extensions/StructureDefinition-targetConstraint.html, and `questionnaire-constraint` before it
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { InstanceNode } from '../../../fhir/instance-node.js';
import { asBoolean } from '../../../fhirpath/values.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import { quote } from '../../../issues/wording.js';
import type { Environment } from './environment.js';
import { partValues } from './form.js';

const CONSTRAINT_URLS = [`${CORE_STRUCTURE}targetConstraint`, `${CORE_STRUCTURE}questionnaire-constraint`];

/** Checks a response, or one of its items, against the constraints on `definition`. */
export function checkConstraints(definition: InstanceNode, environment: Environment): void {
  if (definition.json?.extension === undefined) return;
  for (const constraint of CONSTRAINT_URLS.flatMap((url) => definition.extensions(url))) {
    checkConstraint(constraint, environment);
  }
}

function checkConstraint(constraint: InstanceNode, environment: Environment): void {
  const { context, node } = environment;
  const part = (name: string): InstanceNode | undefined => partValues(constraint, name)[0];
  const [expression, location] = [part('expression'), part('location')];
  const subject = `The Questionnaire's constraint ${quote(part('key')?.value)}`;
  const severity = part('severity')?.value === 'warning' ? 'warning' : 'error';
  const { items, unknown } = expression ? environment.evaluate(expression) : { unknown: 'it has no expression' };
  const isMet = items && asBoolean(items);
  if (isMet) return;
  if (isMet === undefined) {
    // An expression about a question that is left blank gives nothing, and the extension does not say what that means.
    const message = `${subject} is not checked, because ${unknown ?? 'its expression gives neither true nor false'}.`;
    return context.report(QUESTIONNAIRE.unchecked, node, message, {
      severity: 'information',
      advisory: severity !== 'error',
    });
  }
  const [culprit] = (location && environment.evaluate(location).items) ?? [];
  const pointer = culprit instanceof InstanceNode && culprit.resource === node.resource ? culprit.pointer : undefined;
  const human = String(part('human')?.value ?? 'it has no description').replace(/\.$/, '');
  context.report(RESPONSE.constraint, node, `${subject} is not met: ${human}.`, { severity, pointer });
}
