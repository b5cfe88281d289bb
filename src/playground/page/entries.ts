import type { Entry } from '../../language/types.js';
import { button, element, fill, icon, part } from '../browser/dom.js';
import { addedProfiles, titleOf } from './choices.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

const PAGE = 50;

/** The value of the option that leaves an entry to its claims and to matching. */
const AUTOMATIC = '*';

const ICONS = { valid: 'success', incomplete: 'warning', invalid: 'error' } as const;
const ORDER = ['invalid', 'incomplete', 'valid'];

/** The table of a Bundle's entries, or of the lines of NDJSON. Choosing one filters the problems. */
export class EntryTable {
  private entries: Entry[] = [];
  private chosenKey?: string;
  private shown = PAGE;

  constructor(
    private readonly bench: Workbench,
    private readonly onChoose: () => void,
  ) {
    part(bench.root, 'all-entries').addEventListener('click', () => this.choose(undefined));
  }

  get chosen(): Entry | undefined {
    return this.entries.find(({ key }) => key === this.chosenKey);
  }

  update(entries: Entry[]): void {
    // Keys are positions, so they stand for other entries once one is added or removed.
    if (entries.length !== this.entries.length) [this.chosenKey, this.shown] = [undefined, PAGE];
    // In a long table, what needs attention must not be pages away.
    this.entries =
      entries.length > PAGE ? entries.toSorted((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict)) : entries;
    this.render();
  }

  private choose(entry: Entry | undefined): void {
    const previous = this.chosenKey;
    this.chosenKey = entry?.key;
    this.render();
    this.onChoose();
    if (entry?.range) this.bench.editor.reveal({ start: entry.range.start, end: entry.range.start });
    else this.control(`entry ${previous}`)?.focus();
  }

  private render(): void {
    const { root } = this.bench;
    const { entries, chosen } = this;
    const focused = document.activeElement instanceof HTMLElement ? document.activeElement.dataset.control : undefined;
    part(root, 'entries-section').hidden = entries.length === 0;
    const counts = (['invalid', 'incomplete', 'valid'] as const).flatMap((verdict) => {
      const count = entries.filter((entry) => entry.verdict === verdict).length;
      return count > 0 ? t.entries.verdicts[verdict](count) : [];
    });
    fill(part(root, 'entries-summary'), `${t.entries.count(entries.length)}: ${counts.join(', ')}`);
    const left = entries.length - this.shown;
    const showMore = (): void => {
      const first = entries[this.shown];
      this.shown += 4 * PAGE;
      this.render();
      this.control(`entry ${first?.key}`)?.focus();
    };
    const more =
      left > 0 &&
      element('tr', {}, element('td', { colspan: '4' }, button('button small', showMore, t.problems.more(left))));
    fill(part(root, 'entries'), ...entries.slice(0, this.shown).map((entry) => this.row(entry)), more);
    part(root, 'entry-filter').hidden = !chosen;
    fill(part(root, 'entry-name'), chosen && t.entries.only(nameOf(chosen)));
    if (focused) this.control(focused)?.focus();
  }

  private row(entry: Entry): HTMLElement {
    const { key, type, id, verdict } = entry;
    const isChosen = key === this.chosenKey;
    const jump = button('pg-jump', () => this.choose(this.chosenKey === key ? undefined : entry), type);
    jump.ariaPressed = String(isChosen);
    jump.ariaLabel = nameOf(entry);
    jump.dataset.control = `entry ${key}`;
    const row = element(
      'tr',
      { 'data-entry': verdict },
      element('th', { scope: 'row' }, jump),
      element('td', { title: id }, id && element('code', {}, id)),
      element('td', {}, this.profileChoice(entry)),
      element('td', {}, element('span', {}, icon(ICONS[verdict]), t.verdict[verdict])),
    );
    row.addEventListener(
      'click',
      ({ target }) => target instanceof Element && !target.closest('button, select') && jump.click(),
    );
    return row;
  }

  private profileChoice(entry: Entry): HTMLElement {
    const { bench } = this;
    const chosen = bench.profileAt(entry.key);
    const applied = entry.profiles.map((profile) => titleOf(profile, bench)).join(', ') || t.entries.none;
    const offered = [...addedProfiles(bench), ...bench.setup.profiles].filter(({ type }) => type === entry.type);
    const options = [
      { url: AUTOMATIC, title: chosen === undefined ? applied : t.automatic },
      ...offered,
      { url: '', title: t.entries.claimedOnly },
    ].map(({ url, title }) => element('option', { value: url, selected: url === (chosen ?? AUTOMATIC) }, title));
    const attributes = {
      'aria-label': t.entries.choose(nameOf(entry)),
      title: entry.why ?? applied,
      'data-control': `profile ${entry.key}`,
    };
    const select = element('select', attributes, ...options);
    select.addEventListener('change', () =>
      bench.setProfileAt(entry.key, select.value === AUTOMATIC ? undefined : select.value),
    );
    return select;
  }

  private control(name: string): HTMLElement | null {
    return part(this.bench.root, 'entries').querySelector(`[data-control="${CSS.escape(name)}"]`);
  }
}

function nameOf({ type, id }: Entry): string {
  return id ? `${type}/${id}` : type;
}
