import type { LanguageOptions } from '../../language/types.js';
import type { CheckSettings } from '../check-result.js';
import { NO_MATCHING } from '../links.js';
import type { SharedDefinitions } from '../share-link.js';
import type { Additions } from '../worker/protocol.js';
import type { Notice } from './notices.js';

/** What comes with a text that is put into the editor. */
export interface TextSource {
  profile?: string;
  /** The profile belongs to this text, and does not stay chosen for one that the reader pastes. */
  hasOwnProfile?: boolean;
  /** It came from the guide or a link, so nothing of the reader's is lost when it is replaced in turn. */
  isProvided?: boolean;
  /** The slug of the example that it is. */
  example?: string;
  /** How the build checked the example that it is, or was converted from. */
  asExample?: CheckSettings;
  /** The fragment of the share link that it came in. */
  fragment?: string;
  definitions?: SharedDefinitions;
  notice?: Notice;
}

/** Text that takes the place of what is in the editor. */
export interface Replacement extends TextSource {
  text: string;
}

/** New text, or why there is none. */
export type Loaded = Replacement | { fault: Notice };

/** How to check a text: `options` for any question about it, and `all` for its verdict. */
export function settingsFor(
  chosen: string | undefined,
  profilesAt: Record<string, string>,
  { asExample }: TextSource = {},
  additions?: Additions,
): { options: LanguageOptions; all: CheckSettings } {
  const { notes, isUnreadable, ...ofExample } = asExample ?? {};
  // An example is not matched, as on its own page, unless the definitions are no longer those of that page.
  const isAsOnPage = asExample && !additions?.releaseFolder;
  const options = {
    ...ofExample,
    profile: chosen === NO_MATCHING ? undefined : chosen,
    match: chosen !== NO_MATCHING && !isAsOnPage,
    profilesAt: { ...ofExample.profilesAt, ...profilesAt },
  };
  return { options, all: { ...options, notes, isUnreadable } };
}
