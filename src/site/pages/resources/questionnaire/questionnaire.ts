import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, questionnaireLabels } from '../../../../i18n/labels.js';
import { html, type Content } from '../../../html.js';
import { codeLink, systemAside } from '../codes.js';
import { code, definitionLink, languageOf, lines, link, muted, separated, words } from '../inline.js';
import { fieldList, shown } from '../instance/field-list.js';
import { fieldsOf } from '../instance/fields.js';
import { referenceLink } from '../instance/references.js';
import { canonicalOf, isTrue, nested } from '../nodes.js';
import { section, table, type PageKind } from '../section.js';

// STU3 has `option` and `options` where later releases have `answerOption` and `answerValueSet`.
const ANSWERS = ['answerOption', 'option', 'answerValueSet', 'options', 'initial'];
const CONDITIONS = ['enableWhen', 'enableBehavior'];
const IN_ROW = ['linkId', 'code', 'prefix', 'text', 'type', 'required', 'repeats', 'item', ...ANSWERS, ...CONDITIONS];

export const questionnairePage: PageKind = {
  shows: 'item',
  sections(questionnaire, scope) {
    const t = questionnaireLabels(languageOf(scope));
    const shared = resourceLabels(languageOf(scope));
    const items = [...nested(questionnaire.all('item'), 'item')];
    const linkIds = new Set(items.map(([item]) => item.text('linkId')));
    const rows = items.map(([item, depth]) => ({
      id: anchorOf(item.text('linkId')),
      depth,
      cells: [
        heading(item, scope),
        item.text('type'),
        item.text('type') !== 'display' && `${isTrue(item, 'required') ? 1 : 0}..${isTrue(item, 'repeats') ? '*' : 1}`,
        lines([
          answers(item, scope),
          initial(item, scope),
          conditions(item, linkIds, scope),
          fieldList(fieldsOf(item, scope, IN_ROW), scope),
        ]),
      ],
    }));
    return [section('items', t.items, [table(t.items, [t.item, shared.type, shared.cardinality, t.answers], rows)])];
  },
};

function anchorOf(linkId: string | undefined): string | undefined {
  return linkId && `item.${linkId.replace(/[^\w./-]/g, '_')}`;
}

function heading(item: InstanceNode, scope: Scope): Content {
  const title = words(item.text('prefix'), item.text('text'));
  const codes = item.all('code').map((coding) => {
    const system = coding.text('system');
    return words(codeLink({ system, code: coding.text('code') }, scope), systemAside(system, scope));
  });
  const question = item.text('type') === 'group' ? html`<strong>${title}</strong>` : title;
  return html`<div class="question">${question}</div>${separated([muted(code(item.text('linkId'))), ...codes], ' · ')}`;
}

function answers(item: InstanceNode, scope: Scope): Content {
  const valueSet = canonicalOf(item.child('answerValueSet') ?? item.child('options'));
  if (valueSet) {
    const target = valueSet.startsWith('#') ? referenceLink(valueSet, item, scope) : definitionLink(valueSet, scope);
    return words(muted(questionnaireLabels(languageOf(scope)).oneOf), target);
  }
  const options = [...item.all('answerOption'), ...item.all('option')];
  return (
    options.length > 0 &&
    html`<ul>${options.map((option) => html`<li>${shown(option.child('value'), scope)}</li>`)}</ul>`
  );
}

function initial(item: InstanceNode, scope: Scope): Content {
  const stated = item.all('initial').map((each) => (each.type.kind === 'backbone' ? each.child('value') : each));
  const selected = item.all('answerOption').filter((option) => isTrue(option, 'initialSelected'));
  const values = [...stated, ...selected.map((option) => option.child('value'))].map((each) => shown(each, scope));
  return values.length > 0 && words(muted(questionnaireLabels(languageOf(scope)).initial), separated(values));
}

function conditions(item: InstanceNode, linkIds: ReadonlySet<string | undefined>, scope: Scope): Content {
  const t = questionnaireLabels(languageOf(scope));
  const shared = resourceLabels(languageOf(scope));
  const tests = item.all('enableWhen').map((when) => {
    const question = when.text('question');
    const operator = when.text('operator') ?? '=';
    const exists = when.child('hasAnswer') ?? (operator === 'exists' ? when.child('answer') : undefined);
    const test = exists
      ? exists.value
        ? t.isAnswered
        : t.isUnanswered
      : words(operator, shown(when.child('answer'), scope));
    return words(link(question && linkIds.has(question) ? `#${anchorOf(question)}` : undefined, code(question)), test);
  });
  // STU3 has no `enableBehavior`: there, any one condition is enough.
  const conjunction = item.text('enableBehavior') === 'all' ? shared.and : shared.or;
  return tests.length > 0 && words(muted(t.shownIf), separated(tests, ` ${conjunction} `));
}
