// https://hl7.org/fhir/questionnaireresponse.html#link
import { upperFirst } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isSince } from '../../../fhir/release.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, plural, quote, quoteList } from '../../../issues/wording.js';
import { setTo } from '../terminology/advice.js';
import { checkLimits } from './answer-limits.js';
import { checkOptions } from './answer-options.js';
import { checkConstraints } from './constraints.js';
import { describeConditions, Enablement } from './enablement.js';
import { computation, type Environment } from './environment.js';
import { extensionValues, nameOf, numberIn, similarLinkId, type Form, type Question } from './form.js';
import { answerTypes } from './values.js';

/** Walks a response's items beside those of its Questionnaire. */
export class ResponseItems {
  private readonly enablement: Enablement;
  /** Questionnaire.item.required binds only a completed response. Before that, a missing answer is a warning. */
  private readonly missingSeverity: 'error' | 'warning';
  /** Questions whose item has an error for being misnamed or misplaced, and so is not also missing. */
  private readonly misplaced = new Set<Question | undefined>();

  constructor(
    private readonly form: Form,
    response: InstanceNode,
    private readonly context: RuleContext,
  ) {
    this.enablement = new Enablement(form, response, context);
    this.missingSeverity = ['completed', 'amended'].includes(response.text('status') ?? '') ? 'error' : 'warning';
  }

  /** `holder` is the response, a group's item, or an answer. */
  check(holder: InstanceNode, questions: readonly Question[], outer: Environment): void {
    const itemsOf = this.match(holder, questions);
    for (const question of questions) {
      const items = itemsOf.get(question) ?? [];
      if (items.length > 0 || question.node.child('required')) this.checkQuestion(question, items, holder, outer);
    }
  }

  private checkQuestion(
    question: Question,
    items: readonly InstanceNode[],
    holder: InstanceNode,
    outer: Environment,
  ): void {
    const filled = items.filter((item) => item.child('answer') ?? item.child('item'));
    const environment = outer.inside(question, items[0]);
    const flag = (name: string, subject: InstanceNode): unknown =>
      environment.setting(question.node.child(name), question, subject)?.value;
    if (!filled.some((item) => this.meetsRequired(item, question)) && flag('required', items[0] ?? holder) === true) {
      const isEnabled = this.enablement.isEnabled(question, holder, environment);
      if (isEnabled === true) this.reportMissing(items[0] ?? holder, question);
      else if (isEnabled) this.noteUndecided(holder, question, isEnabled, this.missingSeverity !== 'error');
    }
    const occurrences = question.type === 'group' ? filled : items.flatMap((item) => item.all('answer'));
    const [first, second] = occurrences;
    // A repeated item is at fault as a whole; a repeated answer only within one item.
    const repeat = second?.name === 'answer' && second.parent !== first?.parent ? second.parent : (second ?? items[1]);
    if (repeat && this.cannotRepeat(question, repeat, environment)) {
      this.context.report(
        RESPONSE.occurs,
        repeat,
        `The ${nameOf(question)} does not repeat. Keep only one ${repeat.name}.`,
      );
    } else this.checkCount(occurrences, question, environment);
    for (const item of items) {
      const own = item === items[0] ? environment : outer.inside(question, item);
      const isEnabled = this.enablement.isEnabled(question, holder, own);
      if (isEnabled !== true && (item.child('answer') ?? item.child('item'))) {
        if (isEnabled) this.noteUndecided(item, question, isEnabled, false);
        else this.refuseDisabled(item, question);
      }
      this.checkItem(item, question, isEnabled !== false, own);
      if (isEnabled !== false) checkConstraints(question.node, own);
    }
  }

  /** Questionnaire.item.required: a question needs "a direct answer", and from R5 on a group needs one somewhere in it. */
  private meetsRequired(item: InstanceNode, { type, children }: Question): boolean {
    if (type !== 'group') return item.child('item') !== undefined || item.all('answer').some(isGiven);
    const hasQuestions = children.some((child) => child.type !== 'display');
    return !hasQuestions || !isSince(this.context.definitions.release, 'R5') || hasAnswerBelow(item);
  }

  private cannotRepeat(question: Question, repeat: InstanceNode, environment: Environment): boolean {
    const stated = question.node.child('repeats');
    if (!stated || !computation(stated)) return !question.repeats;
    return environment.setting(stated, question, repeat)?.value === false;
  }

  private match(holder: InstanceNode, questions: readonly Question[]): Map<Question, InstanceNode[]> {
    const byLinkId = new Map(questions.toReversed().map((question) => [question.linkId, question]));
    const itemsOf = new Map<Question, InstanceNode[]>();
    let previous: Question | undefined;
    for (const item of holder.all('item')) {
      const linkId = item.text('linkId');
      if (linkId === undefined) continue;
      const question = byLinkId.get(linkId);
      if (!question) {
        this.refuseUnexpected(item, linkId, questions);
        continue;
      }
      if (previous && question.position < previous.position) {
        const message = `The item ${quote(linkId)} must come before ${quote(previous.linkId)}, as it does in the Questionnaire.`;
        this.context.report(RESPONSE.order, item, message, atLinkId(item));
      }
      previous = question;
      const known = itemsOf.get(question);
      if (known) known.push(item);
      else itemsOf.set(question, [item]);
    }
    return itemsOf;
  }

  private refuseUnexpected(item: InstanceNode, linkId: string, expected: readonly Question[]): void {
    const question = this.form.byLinkId.get(linkId);
    if (question) {
      const { parent } = question;
      const place = parent
        ? `inside the ${parent.type === 'group' ? '' : 'answer to the '}${nameOf(parent)}`
        : 'at the top level';
      this.context.report(
        RESPONSE.structure,
        item,
        `The item ${quote(linkId)} belongs ${place}. Move it there.`,
        atLinkId(item),
      );
      this.misplaced.add(question);
      return;
    }
    const present = item.parent?.memo(linkIdsIn, linkIdsIn);
    const meant = similarLinkId(linkId, expected, (one) => !present?.has(one.linkId));
    if (meant !== undefined) this.misplaced.add(expected.find((one) => one.linkId === meant));
    this.context.report(
      RESPONSE.unknownItem,
      item,
      `The Questionnaire has no item ${quote(linkId)}.${didYouMean(meant)}`,
      {
        ...atLinkId(item),
        fixes: meant === undefined ? [] : [setTo(meant)],
      },
    );
  }

  private refuseDisabled(item: InstanceNode, question: Question): void {
    const conditions = quoteList(
      describeConditions(question),
      question.node.text('enableBehavior') === 'all' ? 'and' : 'or',
    );
    const message = `The ${nameOf(question)} is answered, but it is enabled only when ${conditions}. Remove the item.`;
    this.context.report(RESPONSE.disabled, item, message, { fixes: [{ title: 'Remove the item', kind: 'remove' }] });
  }

  private noteUndecided(node: InstanceNode, question: Question, reason: string, advisory: boolean): void {
    const message = `Whether the ${nameOf(question)} is enabled cannot be decided, because ${reason}.`;
    this.context.report(QUESTIONNAIRE.unchecked, node, message, { severity: 'information', advisory });
  }

  private reportMissing(node: InstanceNode, question: Question): void {
    if (question.type === 'display' || this.misplaced.has(question)) return;
    const message = `The ${nameOf(question)} is required, but has no ${question.type === 'group' ? 'answered items' : 'answer'}.`;
    const advice = this.missingSeverity === 'warning' ? ' Fill it in before the response is completed.' : '';
    this.context.report(RESPONSE.required, node, message + advice, { severity: this.missingSeverity });
  }

  /** The extensions `questionnaire-minOccurs` and `questionnaire-maxOccurs`, which are inclusive. */
  private checkCount(occurrences: readonly InstanceNode[], question: Question, environment: Environment): void {
    const [first] = occurrences;
    if (!first) return;
    const [least = 0, most = Infinity] = ['min', 'max'].map((end) =>
      numberIn(environment.setting(extensionValues(question.node, `questionnaire-${end}Occurs`)[0], question, first)),
    );
    const noun = question.type === 'group' ? 'occurrence' : 'answer';
    const count = occurrences.length;
    if (count >= least && count <= most) return;
    const limit = count < least ? `at least ${plural(least, noun)}` : `at most ${plural(most, noun)}`;
    this.context.report(
      RESPONSE.occurs,
      occurrences[most] ?? first.parent ?? first,
      `The ${nameOf(question)} takes ${limit}, but has ${count}.`,
    );
  }

  private checkItem(item: InstanceNode, question: Question, isEnabled: boolean, environment: Environment): void {
    this.checkText(item, question);
    const [answers, [nested]] = [item.all('answer'), item.all('item')];
    const takesAnswers = question.type !== 'group' && question.type !== 'display';
    if (answers[0] && !takesAnswers) {
      this.context.report(
        RESPONSE.structure,
        answers[0],
        `The ${nameOf(question)} is not a question, so it cannot have an answer.`,
      );
    } else if (question.type === 'group') {
      // A required group that is empty has its error already.
      if (isEnabled && (!question.required || (nested && this.meetsRequired(item, question))))
        this.check(item, question.children, environment);
    } else if (nested) {
      const advice = takesAnswers ? 'Items under a question go inside its `answer`.' : 'Remove them.';
      this.context.report(
        RESPONSE.structure,
        nested,
        `The ${nameOf(question)} is not a group, so it cannot hold items. ${advice}`,
      );
      for (const child of question.children) this.misplaced.add(child);
    }
    if (!takesAnswers) return;
    for (const answer of answers) {
      const value = answer.child('value');
      if (value?.value !== undefined) this.checkAnswer(value, question, environment);
      if (isEnabled) this.check(answer, question.children, environment);
    }
  }

  private checkText(item: InstanceNode, question: Question): void {
    const [text, asked] = [item.child('text'), question.node.child('text')];
    if (typeof text?.value !== 'string' || text.value === asked?.value) return;
    const translations = asked?.all('extension').flatMap((extension) => extension.extensions('content')) ?? [];
    if (translations.some((content) => content.text('value') === text.value)) return;
    const expected = question.node.text('text');
    const message = `An item's \`text\` must be that of the ${nameOf(question)}, which ${expected ? `is ${quote(expected)}` : 'has none'}.`;
    this.context.report(RESPONSE.text, text, message, {
      fixes: [expected ? setTo(expected) : { title: 'Remove `text`', kind: 'remove' }],
    });
  }

  private checkAnswer(value: InstanceNode, question: Question, environment: Environment): void {
    const types = answerTypes(question);
    if (!types) return;
    if (!types.includes(value.type.name)) {
      const key = `value${upperFirst(question.options[0]?.type.name ?? types[0] ?? '')}`;
      const message = `The ${nameOf(question)} is of type ${quote(question.type)}, so its answer is a ${quote(key)}, not a ${quote(value.property?.key)}.`;
      this.context.report(RESPONSE.type, value, message, { part: 'name' });
      return;
    }
    checkOptions(value, question, environment);
    checkLimits(value, question, environment);
  }
}

/** An answer that holds only nested items answers nothing. */
function isGiven(answer: InstanceNode): boolean {
  return Object.keys(answer.json ?? {}).join() !== 'item';
}

function hasAnswerBelow(item: InstanceNode): boolean {
  return item.child('answer') !== undefined || item.all('item').some(hasAnswerBelow);
}

function linkIdsIn(holder: InstanceNode): Set<string | undefined> {
  return new Set(holder.all('item').map((item) => item.text('linkId')));
}

function atLinkId(item: InstanceNode): { pointer: InstanceNode['pointer']; part: 'value' } {
  return { pointer: [...item.pointer, 'linkId'], part: 'value' };
}
