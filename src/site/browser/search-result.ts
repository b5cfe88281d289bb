/** A page as Pagefind describes it. */
export interface Found {
  url: string;
  excerpt: string;
  meta: { title?: string; context?: string };
  sub_results: Section[];
}

interface Section {
  title: string;
  url: string;
  excerpt: string;
  anchor?: { element: string };
  locations: number[];
}

const MOST_SECTIONS = 3;

export function resultItem({ url, excerpt, meta, sub_results }: Found): HTMLElement {
  const sections = sub_results
    .filter(({ anchor }) => anchor && anchor.element !== 'h1')
    .sort((a, b) => b.locations.length - a.locations.length || a.title.length - b.title.length)
    .slice(0, MOST_SECTIONS);
  const [best] = sections;
  const heading = [element('strong', meta.title ?? url), element('small', meta.context ?? '')];
  return element(
    'li',
    link(best?.url ?? url, ...heading, ...(best ? [] : [marked(excerpt)])),
    ...sections.map((section) => link(section.url, element('b', section.title), marked(withoutTitle(section)))),
  );
}

/** The excerpt of a short section begins with its heading, which is shown already. */
function withoutTitle({ title, excerpt }: Section): string {
  const words = excerpt.split(' ');
  const count = title.split(' ').length;
  const start = words
    .slice(0, count)
    .join(' ')
    .replace(/<\/?mark>/g, '');
  return start.startsWith(title) ? words.slice(count).join(' ') : excerpt;
}

function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(name);
  made.append(...content);
  return made;
}

function link(href: string, ...content: Node[]): HTMLElement {
  return Object.assign(element('a', ...content), { href });
}

/** An excerpt holds the guide's text, so nothing in it but Pagefind's marks is taken as markup. */
function marked(excerpt: string): HTMLElement {
  const pieces = excerpt
    .split(/<\/?mark>/)
    .map((piece) => piece.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&'));
  return element('span', ...pieces.map((piece, index) => (index % 2 === 1 ? element('mark', piece) : piece)));
}
