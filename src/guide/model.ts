import type { Comparison } from '../compare/change.js';
import type { Definitions } from '../fhir/definitions.js';
import type { ImplementationGuide, Resource } from '../fhir/types.js';
import type { Format } from '../formats/document.js';
import type { Issue } from '../issues/issue.js';
import type { Severity } from '../issues/rule.js';
import type { Settings } from './settings/settings.js';

/** Everything that a site is built from. */
export interface Project {
  /** The folder (or package file) that was read. */
  root: string;
  guides: Guide[];
  /** From `igloo.yaml`. */
  settings: Settings;
  /** With several guides, the site's own front page: `content/index.mdx`. */
  home?: Page;
  /** Files for the site's root: `public/`. */
  assets: Asset[];
}

export interface Guide {
  /** Its folder's name. */
  id: string;
  /** Where its pages sit in the site: `''` for a sole guide, else `'<id>/'`. */
  path: string;
  metadata: GuideMetadata;
  /**
   * The author's, or one made from the metadata, listing every artifact, in the shape of the guide's FHIR release.
   * It is no artifact: it is only downloaded, as `ImplementationGuide-<id>.json` and `.xml`.
   */
  implementationGuide: ImplementationGuide & { id: string };
  /** The guide's own definitions, then its dependencies', then the bundled packs. */
  definitions: Definitions;
  /**
   * Why a profile among those lacks rules that it should have, by its URL. Nothing is known to be valid against one.
   */
  incompleteProfiles?: ReadonlyMap<string, string>;
  artifacts: Artifact[];
  /** The sections of the artifact index, in order. Every artifact is in one. */
  groups: ArtifactGroup[];
  /** Sanitised HTML of the author's own `artifacts` page, to show above the generated index. */
  artifactsIntro?: string;
  /** In reading order. `index` is among them if the author wrote one. */
  pages: Page[];
  /** The author's menu; empty if there is none. */
  menu: MenuItem[];
  assets: Asset[];
  findings: Finding[];
  /** In a release: what changed since the one before it. */
  changes?: Comparison;
}

export interface GuideMetadata {
  packageId: string;
  canonical: string;
  name: string;
  title: string;
  version: string;
  status: string;
  /** What the author calls this release: `STU 2`, `ci-build`. */
  releaseLabel?: string;
  /** A code such as `trial-use`. Definitions that state none inherit it. */
  standardsStatus?: string;
  /** The level in the FHIR Maturity Model. Definitions that state none inherit it. */
  maturity?: number;
  /** As the guide declares it, which may be an R6 ballot. */
  fhirVersion: string;
  /** BCP 47. */
  language: string;
  /** Taken from the sources and never from the clock, so that the same input gives the same site. */
  date?: string;
  publisher?: string;
  /** Markdown. */
  description?: string;
  license?: string;
  jurisdiction?: string;
  /** For a guide read from its package, which has no pages: where those are published, with a trailing slash. */
  webUrl?: string;
  /** Where the pages that are being built will be published, with a trailing slash, if igloo.yaml says. */
  siteUrl?: string;
  dependencies: Dependency[];
}

export interface Dependency {
  packageId: string;
  version?: string;
  /** `alias@npm:name`, for a second version of a package. */
  declaredAs?: string;
  found: boolean;
  /** The version that stands in for the declared one. */
  usedVersion?: string;
  /** The canonical base of its definitions' URLs, if known. */
  canonical?: string;
  /** The guide does not declare it, but its definitions refer to it. */
  inferred?: boolean;
}

/** A file relative to the project's root, with forward slashes. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
}

export interface Artifact {
  /** In the shape of its own FHIR release. A StructureDefinition has its generated snapshot, unless that failed. */
  resource: Resource;
  /** `<Type>-<id>`, unique in the guide and safe as a file name. Its page is `<slug>.html`. */
  slug: string;
  title: string;
  /** Markdown. */
  description?: string;
  url?: string;
  /** Its name in FSH, if it is written in FSH. */
  fshName?: string;
  source: Place;
  /** Set for examples. */
  example?: { profiles: string[]; invalidOnPurpose: boolean };
  /** Set for a Binary example whose content is an instance of a logical model. */
  modelInstance?: ModelInstance;
  /** Why a StructureDefinition has no snapshot. */
  snapshotError?: string;
  /** The name or URL of a missing ancestor. The artifact lacks the rules that this ancestor would add. */
  missingBase?: string;
  /** What the build found in it, for `verdictOf`. Whatever could not be checked has an undecided issue. */
  issues: Issue[];
  /** Sanitised HTML that the author wrote for the top and the bottom of its page. */
  intro?: string;
  notes?: string;
  usedBy: Usage[];
}

/** What a Binary holds, which is what the build checks against the model and what the playground should open. */
export interface ModelInstance {
  /** The canonical URL of the logical model. */
  model: string;
  /** The decoded content. The ranges of the issues about the content are offsets into this text. */
  text: string;
  /** Undefined if it is neither JSON nor XML. Only JSON is checked. */
  format?: Format;
}

export interface Usage {
  /** How `by` uses the artifact. */
  kind: 'derives' | 'type' | 'target' | 'extension' | 'binding' | 'includes' | 'example' | 'refers';
  by: Artifact;
  guide: Guide;
}

export interface ArtifactGroup {
  /** The author's name for the group, or one of the standard kinds, which the site labels in the guide's language. */
  heading: { name: string; description?: string } | { kind: StandardGroup };
  artifacts: Artifact[];
}

export type StandardGroup =
  | 'actors'
  | 'requirements'
  | 'capabilities'
  | 'operations'
  | 'searchParameters'
  | 'logicalModels'
  | 'questionnaires'
  | 'resourceProfiles'
  | 'datatypeProfiles'
  | 'extensions'
  | 'valueSets'
  | 'codeSystems'
  | 'namingSystems'
  | 'conceptMaps'
  | 'examples'
  | 'other';

export interface Page {
  /** Its file is `<slug>.html`. */
  slug: string;
  title: string;
  /** 0 for a top-level page of the table of contents. */
  depth: number;
  source: Place;
  body:
    | { kind: 'mdx'; file: string; anchors?: string[] }
    | { kind: 'html'; html: string; headings: Heading[]; hasDiagrams: boolean };
}

export interface Heading {
  depth: number;
  slug: string;
  text: string;
}

export interface MenuItem {
  title: string;
  /** Relative to the guide, or absolute. */
  href?: string;
  children: MenuItem[];
}

export interface Asset {
  /** Relative to the guide's folder in the site. */
  path: string;
  /** Absolute. */
  file: string;
}

export interface Finding extends Place {
  rule: string;
  severity: Severity;
  message: string;
  /** The slug of the artifact or page concerned. */
  slug?: string;
  /** FHIRPath within the artifact. */
  path?: string;
  /** The key of the invariant that failed. */
  invariant?: string;
  /** The author's reason, if the finding is suppressed. */
  suppressed?: string;
}
