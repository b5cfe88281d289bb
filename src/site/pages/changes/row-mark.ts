import type { ChangedArtifact } from '../../../compare/change.js';
import { changesId } from '../../../guide/addresses/section-ids.js';
import { changesPageName } from '../../../guide/addresses/site-pages.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import { changeLabels } from '../../../i18n/labels.js';
import { html, type Content } from '../../html.js';

/** For each changed element of an artifact, whether any of its changes is breaking. */
const changedElements = new WeakMap<ChangedArtifact, Map<string | undefined, boolean>>();

/** For a row of a profile's table: a link to the Changes page, if the element changed since the last release. */
export function changeMark({ guide, artifact }: { guide: Guide; artifact: Artifact }, elementId: string): Content {
  const changed = guide.changes?.artifacts.find(({ slug }) => slug === artifact.slug);
  const isBreaking = changed && elementsOf(changed).get(elementId);
  if (!guide.changes || isBreaking === undefined) return undefined;
  const t = changeLabels(guide.metadata.language);
  const href = `${changesPageName(guide)}.html#${changesId(artifact.slug)}`;
  return html`<a class="badge ${isBreaking ? 'warning' : 'accent'}" data-changed href="${href}" title="${t.changedSince(guide.changes.before.version)}">${t.changed}</a> `;
}

function elementsOf(artifact: ChangedArtifact): Map<string | undefined, boolean> {
  let elements = changedElements.get(artifact);
  if (elements) return elements;
  changedElements.set(artifact, (elements = new Map()));
  for (const { element, breaks } of artifact.changes) elements.set(element, elements.get(element) || breaks.length > 0);
  return elements;
}
