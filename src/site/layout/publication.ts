import type { GuideMetadata } from '../../guide/model.js';
import { artifactLabels } from '../../i18n/labels.js';
import { statusOf } from '../pages/artifact/facts.js';

/** The guide's publication status, then whichever it states of its standards status and its maturity. */
export function statusBadges({
  status,
  standardsStatus,
  maturity,
  language,
}: GuideMetadata): ReturnType<typeof statusOf>[] {
  const t = artifactLabels(language);
  const others = [
    standardsStatus && (t.standardsStatuses.get(standardsStatus) ?? standardsStatus),
    maturity !== undefined && `${t.maturity} ${maturity}`,
  ];
  return [statusOf(status, language), ...others.flatMap((label) => (label ? { label, tone: 'neutral' as const } : []))];
}
