// Panels that need the IG Publisher's scripts or form controls to open. As `<details>` they work without either.
import { Element, type Document } from 'domhandler';
import { DomUtils } from 'htmlparser2';
import { element } from './dom.js';

export function panelsAsDisclosures(document: Document): void {
  const all = (test: (each: Element) => boolean): Element[] => DomUtils.findAll(test, document.children);
  for (const button of all(({ attribs }) => attribs['data-toggle'] === 'collapse')) asDisclosure(button, document);
  for (const button of all(({ name, attribs }) => name === 'input' && attribs.type === 'radio'))
    tabAsDisclosure(button);
}

/** One of Bootstrap's buttons, which names the panel that it opens. */
function asDisclosure(button: Element, document: Document): void {
  const id = (button.attribs['data-target'] ?? button.attribs.href ?? '').replace(/^#/, '');
  const panel = DomUtils.findOne(({ name, attribs }) => attribs.id === id && name !== 'details', document.children);
  if (!panel) return;
  panel.name = 'details';
  panel.attribs = { id };
  DomUtils.prependChild(panel, element('summary', {}, DomUtils.textContent(button).trim()));
  DomUtils.removeElement(button);
}

/** Tabs made without a script are each a radio button, its label and a panel. */
function tabAsDisclosure(button: Element): void {
  const label = DomUtils.nextElementSibling(button);
  const panel = label?.name === 'label' ? DomUtils.nextElementSibling(label) : null;
  if (!label || panel?.name !== 'div') return;
  const isFirst = button.parent instanceof Element && !DomUtils.prevElementSibling(button.parent);
  panel.name = 'details';
  panel.attribs = isFirst || 'checked' in button.attribs ? { open: '' } : {};
  DomUtils.prependChild(panel, element('summary', {}, DomUtils.textContent(label).trim()));
  for (const control of [button, label]) DomUtils.removeElement(control);
}
