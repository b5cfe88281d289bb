import { writeJson } from '../../../formats/write-json.js';
import { writeXml } from '../../../formats/write-xml.js';
import { findArtifact } from '../../addresses/links.js';
import type { Scope } from '../../addresses/site-map.js';
import type { Artifact } from '../../model.js';
import { INCLUDED_VIEW_NAMES, markForView } from '../included-view.js';
import { codeBlock } from './fragment-html.js';

type Fragment = (artifact: Artifact, scope: Scope) => string | undefined;

const json: Fragment = ({ resource }) => writeJson(resource);
const xml: Fragment = ({ resource }, { guide }) => writeXml(resource, guide.definitions);

/** By what follows `<Type>-<id>` in the name. */
const FRAGMENTS: [string, Fragment][] = [
  ['.json', json],
  ['.xml', xml],
  ['-json-html.xhtml', (artifact, scope) => codeBlock('json', json(artifact, scope))],
  ['-xml-html.xhtml', (artifact, scope) => codeBlock('xml', xml(artifact, scope))],
  ...INCLUDED_VIEW_NAMES.map((view): [string, Fragment] => [
    `-${view}.xhtml`,
    (artifact) => markForView(artifact, view),
  ]),
];

export function artifactFragment(name: string, scope: Scope): string | undefined {
  for (const [ending, fragment] of FRAGMENTS) {
    const slug = name.slice(0, -ending.length);
    const artifact = name.endsWith(ending) ? findArtifact(slug, scope.guide, scope.project)?.artifact : undefined;
    if (artifact?.slug === slug) return fragment(artifact, scope);
  }
  return undefined;
}
