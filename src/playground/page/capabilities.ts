import { runnerLabels } from '../../i18n/labels.js';
import type { CapabilityComparison, CapabilityGap } from '../../requests/capabilities.js';
import { element, fill, part } from '../browser/dom.js';
import type { Workbench } from './workbench.js';

const t = runnerLabels(document.documentElement.lang).capabilities;

/** When the text is a server's CapabilityStatement, lists above its problems what the guide asks and it does not declare. */
export function mountCapabilities(workbench: Workbench): void {
  const panel = element('div', { class: 'pg-capabilities', 'data-part': 'capabilities', hidden: true });
  part(workbench.root, 'problems').before(panel);
  workbench.on('changed', () => (panel.hidden = true));
  workbench.on('checked', async ({ resourceType }) => {
    if (resourceType !== 'CapabilityStatement') return;
    const comparisons = await workbench.ask((client, text) => client.call('capabilities', text));
    if (!comparisons?.length) return;
    fill(panel, ...comparisons.map((comparison) => comparisonDetails(comparison, comparisons.length === 1)));
    panel.hidden = false;
  });
}

function comparisonDetails({ title, gaps, unavailable }: CapabilityComparison, isOpen: boolean): HTMLElement {
  const shall = gaps.filter(({ expectation }) => expectation === 'SHALL').length;
  return element(
    'details',
    { open: isOpen },
    element('summary', {}, gaps.length === 0 ? t.allDeclared(title) : t.undeclared(title, shall, gaps.length - shall)),
    unavailable.length > 0 && element('p', {}, t.unavailable(unavailable.join(', '))),
    gaps.length > 0 && element('ul', {}, ...gaps.map(gapItem)),
  );
}

function gapItem({ expectation, resource, kind, name }: CapabilityGap): HTMLElement {
  const badge = element('span', { class: `badge ${expectation === 'SHALL' ? 'danger' : 'warning'}` }, expectation);
  const owner = resource !== undefined && kind !== 'resource' && `${resource}: `;
  return element('li', {}, badge, ' ', owner, `${t.kinds[kind]} `, element('code', {}, name));
}
