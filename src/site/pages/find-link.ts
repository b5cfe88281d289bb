import { parseCanonical } from '../../fhir/canonical.js';
import { linkTo, type Link } from '../../guide/addresses/links.js';
import type { Guide } from '../../guide/model.js';
import type { Scope } from '../../guide/addresses/site-map.js';

const VSAC_VALUE_SET = /^https?:\/\/cts\.nlm\.nih\.gov\/fhir\/ValueSet\/([\d.]+)$/;

const links = new WeakMap<Guide, Map<string, Link | undefined>>();

/** Remembers its answers, because every row of every table links to the same few types and code systems. */
export function findLink(target: string, { guide, project }: Scope): Link | undefined {
  const known = links.get(guide) ?? new Map<string, Link | undefined>();
  links.set(guide, known);
  if (!known.has(target)) known.set(target, linkTo(target, guide, project) ?? vsacLink(target));
  return known.get(target);
}

/** The Value Set Authority Center has a page for each of its value sets, whether or not its package is at hand. */
function vsacLink(target: string): Link | undefined {
  const oid = VSAC_VALUE_SET.exec(parseCanonical(String(target)).url)?.[1];
  if (oid === undefined) return undefined;
  return { href: `https://vsac.nlm.nih.gov/valueset/${oid}/expansion`, title: `VSAC ${oid}`, external: true };
}
