import {
  Liquid,
  LiquidError,
  Output,
  Tag,
  toValueSync,
  type Context,
  type Emitter,
  type TagToken,
  type Template,
} from 'liquidjs';
import { PAGE } from '../../../issues/rules/build/pages.js';
import type { Finding } from '../../model.js';
import { finding } from '../../finding.js';
import { placeAt, type SourceText } from '../../sources/files.js';
import { placeholder } from '../placeholder.js';
import { addJekyllFilters } from './jekyll-filters.js';
import { causeOf, SKIPPED_TAG, parseLeniently, type Parsed } from './lenient-parse.js';
import { isRefusal, type ContentTag, type Refusal, type TagContent } from './tag-content.js';

export interface LiquidJob {
  variables: object;
  findings: Finding[];
  contentOf(tag: ContentTag, argument: string): TagContent;
}

/** The state of one page's rendering, which its tags can reach. */
interface Run extends LiquidJob {
  /** The page, and the includes that are being rendered within it. */
  stack: SourceText[];
}

const MOST_DEPTH = 40;
const RENDER_SECONDS = 30;
const RUN = 'igloo run';
const PARAMETER = /([\w-]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|([^\s"']+))/g;

const parsed = new Map<string, Parsed>();

class CircularInclude extends Error {}

const liquid = new Liquid({
  jekyllWhere: true,
  timezoneOffset: 0,
  locale: 'en-US',
  renderLimit: RENDER_SECONDS * 1000,
  memoryLimit: 5e8,
});
// These tags would read files without the checks that an include gets.
for (const name of ['render', 'layout', 'block']) delete liquid.tags[name];
addJekyllFilters(liquid);

/** Jekyll's include: the name is not quoted and may hold `{{ }}`; parameters are `include.name`. */
class IncludeTag extends Tag {
  *render(context: Context, emitter: Emitter): Generator<unknown, void, string> {
    const run = runOf(context);
    const [, written = '', rest = ''] = /^\s*((?:\{\{.*?\}\}|\S)*)(.*)$/s.exec(this.token.args) ?? [];
    const name = (written.includes('{{') ? liquid.parseAndRenderSync(written, context.getAll()) : written).trim();
    const found = run.contentOf('include', name.replace(/^["']|["']$/g, ''));
    if (typeof found === 'string') return emitter.write(found);
    if (isRefusal(found)) return emitter.write(refuse(run, this.token, found));
    // An include may include itself to walk a tree, so only a great depth shows that the recursion is endless.
    if (run.stack.length > MOST_DEPTH) throw new CircularInclude();
    const depth = run.stack.length;
    context.push({ include: parametersOf(rest, context) });
    try {
      emitter.write(yield* renderFile(found, context));
    } catch (error) {
      if (depth > 1 || !isCircular(error)) throw error;
      const names = [...new Set(run.stack.splice(depth).map((file) => `\`${file.name}\``))];
      const message = `The includes go round in a circle: ${names.join(', ')}.`;
      emitter.write(refuse(run, this.token, { rule: PAGE.include, message }));
    } finally {
      context.pop();
    }
  }
}

/** The IG Publisher's own tags, which it replaces before Jekyll runs. */
class GeneratingTag extends Tag {
  render(context: Context): string {
    const run = runOf(context);
    const found = run.contentOf(this.name as ContentTag, this.token.args);
    if (isRefusal(found)) return refuse(run, this.token, found);
    return typeof found === 'string' ? found : found.text;
  }
}

/** `{% sqlToData name SELECT … %}` puts the rows of a query into the variable `name`. */
class SqlToDataTag extends Tag {
  render(context: Context): string {
    const run = runOf(context);
    const [, name, query] = /^\s*([\w-]+)\s+(\S.*)$/s.exec(this.token.args) ?? [];
    if (!name || !query)
      return refuse(run, this.token, {
        rule: PAGE.liquid,
        message: 'The tag `sqlToData` needs a name, and then a query.',
      });
    const found = run.contentOf('sqlToData', query);
    if (isRefusal(found)) return refuse(run, this.token, found);
    Object.assign(context.bottom(), { [name]: JSON.parse(found as string) });
    return '';
  }
}

class SkippedTag extends Tag {
  render(context: Context): string {
    const { written = '', refusal } =
      parsed.get(runOf(context).stack.at(-1)?.text ?? '')?.skipped.get(this.token.begin) ?? {};
    return refusal ? placeholder(written) : written.replace('{%!', '{%');
  }
}

for (const name of ['include', 'include_relative', 'lang-fragment']) liquid.registerTag(name, IncludeTag);
for (const name of ['fragment', 'sql']) liquid.registerTag(name, GeneratingTag);
liquid.registerTag('sqlToData', SqlToDataTag);
liquid.registerTag(SKIPPED_TAG, SkippedTag);

/** Never throws: what goes wrong is a finding, with a placeholder where it was. */
export function runLiquid(page: SourceText, job: LiquidJob): string {
  const run: Run = { ...job, stack: [] };
  try {
    const { templates } = parse(page, run);
    run.stack.push(page);
    return String(liquid.renderSync(templates, { ...job.variables }, { globals: { [RUN]: () => run } }));
  } catch (error) {
    const file = run.stack.at(-1) ?? page;
    const cause = /render limit|memory alloc/.test(String(error))
      ? 'it takes too long or grows too large'
      : causeOf(error);
    const place = placeAt(file, LiquidError.is(error) ? error.token.begin : 0);
    job.findings.push(finding(PAGE.liquid, place, `The page's Liquid cannot be run: ${cause}.`));
    return `${placeholder(`Liquid: ${cause}`)}\n\n${page.text.replace(/\{%[^]*?%\}|\{\{[^]*?\}\}/g, '')}`;
  }
}

function* renderFile(file: SourceText, context: Context): Generator<unknown, string, string> {
  const run = runOf(context);
  const { templates } = parse(file, run);
  run.stack.push(file);
  const text = yield liquid.renderer.renderTemplates(templates, context);
  run.stack.pop();
  return text;
}

function runOf(context: Context): Run {
  return (context.globals as Record<string, () => Run>)[RUN]?.() as Run;
}

function refuse(run: Run, token: TagToken, { rule, message }: Refusal): string {
  run.findings.push(finding(rule, placeAt(run.stack.at(-1) as SourceText, token.begin), message));
  return placeholder(token.getText());
}

function parametersOf(text: string, context: Context): object {
  const pairs = [...text.matchAll(PARAMETER)].map(([, key, double, single, variable]) => [
    key,
    variable === undefined ? (double ?? single)?.replace(/\\(["'])/g, '$1') : liquid.evalValueSync(variable, context),
  ]);
  return Object.fromEntries(pairs) as object;
}

function isCircular(error: unknown): boolean {
  return error instanceof CircularInclude || (LiquidError.is(error) && isCircular(error.originalError));
}

function outputsIn(templates: Template[]): Output[] {
  return templates.flatMap((template) =>
    template instanceof Output ? template : outputsIn(toValueSync(template.children?.(false, true) ?? [])),
  );
}

/**
 * Liquid prints nothing for a variable that does not exist. Of `site`, that may be one that only the IG Publisher has.
 */
function noteWhenEmpty(output: Output): void {
  const [variable] = /^site\.[\w.-]+(?=\s*($|\|))/.exec(output.token.content) ?? [];
  if (variable === undefined) return;
  output.render = function* (context, emitter) {
    const value: unknown = yield output.value.value(context, false);
    if (value !== undefined) return emitter.write(value);
    const { findings, stack } = runOf(context);
    const place = placeAt(stack.at(-1) as SourceText, output.token.begin);
    findings.push(finding(PAGE.variable, place, `\`${variable}\` has no value, so nothing is shown for it.`));
  };
}

function parse(file: SourceText, { findings }: Run): Parsed {
  let result = parsed.get(file.text);
  if (!result) {
    result = parseLeniently(file.text, liquid);
    for (const output of outputsIn(result.templates)) noteWhenEmpty(output);
    parsed.set(file.text, result);
  }
  for (const [offset, { refusal }] of result.skipped) {
    if (refusal) findings.push(finding(refusal.rule, placeAt(file, offset), refusal.message));
  }
  return result;
}
