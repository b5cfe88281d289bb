import { Liquid, LiquidError, Tag, type Context, type Emitter, type TagToken } from 'liquidjs';
import type { Finding } from '../../model.js';
import { finding, type GuideRule } from '../../rules.js';
import { placeAt, type SourceText } from '../../sources/files.js';
import { renderKramdown } from '../kramdown/render.js';
import { placeholder } from '../placeholder.js';
import { causeOf, FAULT_TAG, parseLeniently, type Parsed } from './lenient-parse.js';

export interface LiquidJob {
  variables: object;
  findings: Finding[];
  /** A file, a generated fragment (which has no name), or the reason why there is neither. */
  include(name: string): SourceText | string;
}

/** What one page's rendering shares with its tags. */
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
// These would read files by themselves, and the last would make a build differ from the one before.
for (const name of ['render', 'layout', 'block']) delete liquid.tags[name];
liquid.registerFilter('sample', (list: unknown) => (Array.isArray(list) ? list[0] : list));
liquid.registerFilter('markdownify', (text: unknown) => renderKramdown(String(text ?? '')));
liquid.registerFilter('relative_url', (path: unknown) => String(path ?? '').replace(/^\//, ''));
liquid.registerFilter('absolute_url', (path: unknown) => String(path ?? '').replace(/^\//, ''));

/** Jekyll's include: the name is not quoted and may hold `{{ }}`; parameters are `include.name`. */
class IncludeTag extends Tag {
  *render(context: Context, emitter: Emitter): Generator<unknown, void, string> {
    const run = runOf(context);
    const [, written = '', rest = ''] = /^\s*((?:\{\{.*?\}\}|\S)*)(.*)$/s.exec(this.token.args) ?? [];
    const name = (written.includes('{{') ? liquid.parseAndRenderSync(written, context.getAll()) : written).trim();
    const found = run.include(name.replace(/^["']|["']$/g, ''));
    if (typeof found === 'string') {
      const isFragment = /\.(xhtml|svg)$/.test(name);
      return emitter.write(refuse(run, this.token, isFragment ? 'page-unsupported' : 'page-include', found));
    }
    if (found.name === '') return emitter.write(found.text);
    // An include may include itself to walk a tree, so only depth tells that it never ends.
    if (run.stack.length > MOST_DEPTH) throw new CircularInclude();
    const depth = run.stack.length;
    context.push({ include: parametersOf(rest, context) });
    try {
      emitter.write(yield* renderFile(found, context));
    } catch (error) {
      if (depth > 1 || !isCircular(error)) throw error;
      const names = [...new Set(run.stack.splice(depth).map((file) => `\`${file.name}\``))];
      emitter.write(refuse(run, this.token, 'page-include', `The includes go round in a circle: ${names.join(', ')}.`));
    } finally {
      context.pop();
    }
  }
}

/** The IG Publisher's `{% fragment Type/id JSON %}`, for a whole resource. */
class FragmentTag extends Tag {
  render(context: Context): string {
    const run = runOf(context);
    const [, type, id, format = ''] = /^\s*(\w+)\/(\S+)\s+(json|xml)\s*$/i.exec(this.token.args) ?? [];
    const found = type ? run.include(`${type}-${id}-${format.toLowerCase()}-html.xhtml`) : undefined;
    if (typeof found === 'object') return found.text;
    const message = type ? `The guide has no \`${type}/${id}\`.` : 'Igloo shows a resource only whole, in JSON or XML.';
    return refuse(run, this.token, 'page-unsupported', message);
  }
}

class FaultTag extends Tag {
  render(context: Context): string {
    const fault = parsed.get(runOf(context).stack.at(-1)?.text ?? '')?.faults.get(this.token.begin);
    return placeholder(fault?.written ?? '');
  }
}

for (const name of ['include', 'include_relative', 'lang-fragment']) liquid.registerTag(name, IncludeTag);
liquid.registerTag('fragment', FragmentTag);
liquid.registerTag(FAULT_TAG, FaultTag);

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
    job.findings.push(finding('page-liquid', place, `The page's Liquid cannot be run: ${cause}.`));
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

function refuse(run: Run, token: TagToken, rule: GuideRule, message: string): string {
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

function parse(file: SourceText, { findings }: Run): Parsed {
  const result = parsed.get(file.text) ?? parseLeniently(file.text, liquid);
  parsed.set(file.text, result);
  for (const [offset, { rule, message }] of result.faults) findings.push(finding(rule, placeAt(file, offset), message));
  return result;
}
