import type { CheckSettings } from './check-result.js';

/** What the playground's page is told about its guide. */
export interface Setup {
  guide: string;
  profiles: OfferedProfile[];
  examples: OfferedExample[];
  /** The slug of the example to open with when the URL names nothing. */
  firstExample?: string;
  /** The page of each canonical URL that has one, relative to the guide or absolute. */
  pages: [canonical: string, href: string][];
}

export interface OfferedProfile {
  url: string;
  title: string;
  /** The type that it constrains. */
  type: string;
  /** The slug of the example that it opens with. */
  example?: string;
}

/** Its text is the guide's download `<slug>.json`, unless that is a Binary that holds an instance of a logical model. */
export interface OfferedExample {
  slug: string;
  title: string;
  type: string;
  description?: string;
  invalidOnPurpose: boolean;
  /** The profiles that it illustrates. */
  profiles: string[];
  /** One of them that its `meta.profile` does not name, and that must therefore be chosen. */
  undeclared?: string;
  isModelInstance?: boolean;
  /** What else it takes to reach the verdict that is on the example's page. */
  settings?: CheckSettings;
}
