import type { Asset, Finding } from '../model.js';
import type { ListedFile, SourceFile, SourceTree } from './files.js';
import type { Manifest } from './manifest.js';
import type { ResourceFile } from './resource-files.js';

/** A project's files sorted by their purpose, in the same shape for every layout. */
export interface ProjectSource {
  guides: GuideSource[];
  home?: SourceFile;
  assets: Asset[];
}

export interface GuideSource {
  id: string;
  /** The guide's absolute path, which is also its key in the caches that outlive one load. */
  location: string;
  layout: 'igloo' | 'publisher' | 'folder' | 'package';
  manifest?: Manifest;
  /** The ImplementationGuide's own file, which is not among `resources`. */
  manifestFile?: ResourceFile;
  resources: ResourceFile[];
  /** Files that are each the content of a Binary. */
  binaries?: SourceFile[];
  /** Files that resources may load as attachments. */
  attachable?: ListedFile[];
  fsh: SourceFile[];
  content?: ContentSource;
  assets: Asset[];
  suppressions?: SourceFile;
  /** Where a package's pages are published. */
  webUrl?: string;
  /** Grows as the guide is loaded. */
  findings: Finding[];
}

export interface ContentSource {
  tree: SourceTree;
  /** Pages, intros and notes. */
  files: ListedFile[];
  /** Where includes are looked for, in order. */
  includeFolders: string[];
  /** A template that is not in the guide's folder, and may have includes of its own. */
  template?: string;
  data: ListedFile[];
}

export function assetOf({ within, path }: ListedFile): Asset {
  return { path: within, file: path };
}
