import type { Completion, Hover, HoverType } from '../../language/types.js';
import type { Assistant } from '../editor/assistance.js';
import type { GuideLinks } from './guide-links.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** A selection over the whole text would otherwise ask for the fixes of every issue. */
const MOST_ISSUES_TO_FIX = 10;

/** The editor's questions, put to the worker. A failure is shown by the verdict, and leaves the editor without an answer. */
export function createAssistant(bench: () => Workbench): Assistant {
  return {
    async complete(offset) {
      // Unlike other answers, this one is still wanted if typing goes on meanwhile: the editor narrows it down.
      let completions: Completion[] | undefined;
      await bench().ask(async (client, text, options) => {
        completions = await client.latest('complete', text, offset, options);
      });
      return (completions ?? []).map(annotate);
    },
    async hover(offset) {
      const hover = await bench().ask((client, text, options) => client.latest('hover', text, offset, options));
      return hover && { range: hover.range, markdown: describeHover(hover, bench().links) };
    },
    async repairs({ start, end }) {
      const issues = bench().diagnosis?.issues.filter(({ range }) => range && range.start <= end && start <= range.end);
      const repairs = await Promise.all(
        (issues ?? []).slice(0, MOST_ISSUES_TO_FIX).map((issue) => bench().repairs(issue)),
      );
      return repairs.flat();
    },
  };
}

function annotate(completion: Completion): Completion & { note?: string } {
  const { isRequired, mustSupport, consequence, documentation } = completion;
  const labels = t.assistance;
  const note = consequence
    ? labels.needsMore
    : isRequired
      ? labels.required
      : mustSupport
        ? labels.mustSupport
        : undefined;
  const prose = joined([consequence && plain(consequence), documentation && withoutLinks(documentation)], '\n\n');
  return { ...completion, note, documentation: prose || undefined };
}

/** The most useful part comes first, since a long hover must be scrolled. */
function describeHover(hover: Hover, links: GuideLinks): string[] {
  const { elementId, source, short, definition, binding, required, slice, concept } = hover;
  const labels = t.assistance;
  const description = links.element(source);
  const facts = [
    code(hover.cardinality),
    hover.types.map((type) => describeType(type, links)).join(' | '),
    hover.mustSupport && labels.mustSupport,
    hover.isModifier && labels.modifier,
    description && link(labels.description, description),
  ];
  const heading = [
    `**${plain(elementId)}**`,
    joined(facts, ' · '),
    slice && `${labels.slice}: ${link(slice.name, links.element(slice.source))}`,
    binding && `${labels.binding}: ${link(binding.name, links.page(binding.valueSet))} (${binding.strength})`,
    required && `${labels[required.kind]}: ${code(JSON.stringify(required.value))}`,
  ];
  const prose = [short !== definition && short && `*${plain(short)}*`, definition && withoutLinks(definition)];
  const meaning = concept && `${code(concept.code)} ${plain(joined([concept.display, concept.definition], ': '))}`;
  return [joined(heading, '  \n'), joined(prose, '\n\n'), meaning ?? ''].filter(Boolean);
}

function joined(parts: (string | false | undefined)[], separator: string): string {
  return parts.filter(Boolean).join(separator);
}

function describeType({ code: name, profiles, targetProfiles }: HoverType, links: GuideLinks): string {
  const named = [...profiles, ...targetProfiles].map((url) =>
    link(url.slice(url.lastIndexOf('/') + 1), links.page(url)),
  );
  return named.length > 0 ? `${plain(name)}(${named.join(' | ')})` : plain(name);
}

function link(text: string, href: string | undefined): string {
  return href === undefined ? plain(text) : `[${plain(text)}](<${new URL(href, location.href).href}>)`;
}

function plain(text: string): string {
  return text.replace(/[\\`*_[\]<>#|!~]/g, '\\$&');
}

function code(text: string): string {
  return `\`\` ${text} \`\``;
}

/** A definition's links are relative to where it was published, and its images would be requests. */
function withoutLinks(markdown: string): string {
  return markdown.replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1');
}
