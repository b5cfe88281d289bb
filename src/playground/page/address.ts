import { NO_MATCHING, playgroundLink, readOpening } from '../links.js';
import type { Workbench } from './workbench.js';

/**
 * Keeps the address true to what the page shows. If an example or a share link stayed in it once the text had been
 * edited, a reload would open that in place of the reader's kept text.
 */
export function mountAddress(bench: Workbench): void {
  const opening = readOpening(location.search);
  const present = (): string => {
    const { profile, source, setup } = bench;
    if (source?.fragment && source.profile === profile) return playgroundLink() + source.fragment;
    // A reload sends the query to the server, so nothing that came from a share link may go in it.
    const isPublic =
      profile === opening.profile || profile === NO_MATCHING || setup.profiles.some(({ url }) => url === profile);
    return playgroundLink({
      ...opening,
      profile: isPublic ? bench.readersProfile : undefined,
      example: source?.example,
    });
  };
  let shown = present();
  bench.on('changed', () => {
    const address = present();
    if (address !== shown) history.replaceState(null, '', (shown = address));
  });
}
