// Charts are inline SVG sized by attributes, so they need no script and survive mail clients and printing.
import type { Verdict } from '../../issues/verdict.js';
import { grouped } from '../../issues/wording.js';
import { markup, type Markup } from './markup.js';

export const VERDICTS: readonly Verdict[] = ['invalid', 'incomplete', 'valid'];

/** The least width of a chart's segment, in percent, so that one invalid resource among thousands is still visible. */
const NARROWEST = 1.5;

interface Share {
  tone: string;
  count: number;
}

/** The start and size of each segment of a chart, in percent. */
function layOut(shares: readonly Share[], whole: number): { tone: string; start: string; size: string }[] {
  const drawn = shares.filter(({ count }) => count > 0);
  const sizes = drawn.map(({ count }) => Math.max(NARROWEST, (100 * count) / whole));
  const scale = Math.min(1, 100 / sizes.reduce((sum, size) => sum + size, 0));
  let start = 0;
  return drawn.map(({ tone }, at) => {
    const size = (sizes[at] ?? 0) * scale;
    return { tone, start: ((start += size) - size).toFixed(2), size: size.toFixed(2) };
  });
}

export function bar(shares: readonly Share[], whole: number, label: string): Markup {
  const parts = layOut(shares, whole).map(
    ({ tone, start, size }) => markup`<rect class="${tone}" x="${start}" width="${size}" height="1"/>`,
  );
  return markup`<svg class="bar" viewBox="0 0 100 1" preserveAspectRatio="none" role="img" aria-label="${label}">${parts}</svg>`;
}

export function verdictBar(counts: Record<Verdict, number>): Markup {
  return bar(verdictShares(counts), counts.valid + counts.incomplete + counts.invalid, verdictLabel(counts));
}

export function verdictRing(counts: Record<Verdict, number> & { resources: number }): Markup {
  const arcs = layOut(verdictShares(counts), counts.resources).map(
    ({ tone, start, size }) =>
      markup`<circle class="${tone}" r="42" pathLength="100" stroke-dasharray="${size} 100" stroke-dashoffset="-${start}" transform="rotate(-90)"/>`,
  );
  return markup`<svg class="ring" viewBox="-50 -50 100 100" role="img" aria-label="${verdictLabel(counts)}"><circle r="42"/>${arcs}
<text y="3">${grouped(counts.resources)}</text><text class="unit" y="15">${counts.resources === 1 ? 'resource' : 'resources'}</text></svg>`;
}

function verdictShares(counts: Record<Verdict, number>): Share[] {
  return VERDICTS.map((tone) => ({ tone, count: counts[tone] }));
}

function verdictLabel(counts: Record<Verdict, number>): string {
  return VERDICTS.map((verdict) => `${grouped(counts[verdict])} ${verdict}`).join(', ');
}
