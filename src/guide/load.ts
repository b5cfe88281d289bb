import { resolve } from 'node:path';
import { SOURCE } from '../issues/rules/build/sources.js';
import { openGuide, type AssembledGuide, type OpenedGuide, type PhaseListener } from './assemble.js';
import { checkCanonicals } from './checks/canonicals.js';
import { checkIgnoredParameters } from './checks/ignored-parameters.js';
import { checkPageLinks, checkResourceLinks, type ScopedLinks } from './checks/links.js';
import { checkPackageMetadata } from './checks/package-metadata.js';
import { finalFindings } from './checks/suppressions.js';
import { validateArtifacts } from './checks/validation.js';
import { GuidePool } from './dependencies/guide-pool.js';
import { safeName } from './metadata.js';
import type { Finding, Project } from './model.js';
import { withoutClashes } from './pages/assets.js';
import { finding } from './finding.js';
import { readSettings } from './settings/read.js';
import { SourceError } from './source-error.js';
import type { GuideSource } from './sources/guide-source.js';
import { readLayout } from './sources/layout.js';
import { recordUsages } from './artifacts/usages.js';
import { checkTerminology } from './terminology/check.js';
import { isTerminology, openTerminology } from './terminology/open.js';

export interface LoadOptions {
  /**
   * Packages (.tgz), folders of sources, `name#version`, or terminology releases. Paths are relative to the working
   * directory.
   */
  dependencies?: readonly string[];
  onPhase?: PhaseListener;
}

/**
 * Reads a guide's sources in any layout, or a package, and checks them. A later call reuses whatever has not changed.
 * Throws SourceError if nothing can be built. Every other fault is a finding.
 */
export async function loadProject(root: string, options: LoadOptions = {}): Promise<Project> {
  const { dependencies = [], onPhase = (): void => {} } = options;
  const path = resolve(root);
  onPhase('Reading sources');
  const layout = await readLayout(path);
  const opened = openGuides(layout.guides, root);
  const siteFindings = opened[0]?.source.findings ?? [];
  const settings = await readSettings(path, siteFindings, opened[0]?.source);
  const terminology = await openTerminology({ root: path, settings, given: dependencies }, siteFindings, onPhase);
  const pool = new GuidePool(opened, onPhase, terminology);
  for (const dependency of dependencies.filter((each) => !isTerminology(each))) await pool.supply(dependency);
  const assembled: AssembledGuide[] = [];
  for (const guide of opened) assembled.push(await pool.assemble(guide));
  if (layout.guides.length > 1) placeSideBySide(assembled);
  if (settings.url)
    for (const { guide } of assembled) guide.metadata.siteUrl = settings.url.replace(/\/*$/, '/') + guide.path;

  const project: Project = { root: path, guides: assembled.map(({ guide }) => guide), settings, assets: [] };
  onPhase('Reading pages');
  const linked: ScopedLinks[] = [];
  for (const each of assembled.filter(({ source }) => source.content)) {
    // Liquid and kramdown take a while to load, and a folder of resources or a package needs neither.
    const { addContent } = await import('./pages/content.js');
    linked.push(...(await addContent(each, project)));
  }
  if (layout.home) {
    const { readMdxPage } = await import('./pages/mdx.js');
    const { page, links } = readMdxPage(layout.home, siteFindings);
    project.home = page;
    linked.push({ ...links, scope: { project }, findings: siteFindings });
  }
  for (const { guide, source } of assembled)
    guide.assets = withoutClashes(source.assets, { guide, project }, guide.findings);
  project.assets = withoutClashes(layout.assets, { project }, siteFindings);
  for (const text of linked) checkPageLinks(text);

  await validateArtifacts(assembled, onPhase);
  for (const each of assembled) {
    const scope = { guide: each.guide, project };
    recordUsages(each.items, scope);
    checkCanonicals(each);
    checkResourceLinks(each.items, scope);
    checkPackageMetadata(each);
    checkIgnoredParameters(each);
    checkTerminology(each, terminology);
    checkNotEmpty(each);
    each.guide.findings = finalFindings(each.source);
  }
  return project;
}

/** In a site of several guides, one that cannot be read is reported in the QA of the first readable one. */
function openGuides(sources: GuideSource[], root: string): OpenedGuide[] {
  const unreadable: Finding[] = [];
  const opened = sources.flatMap((source) => {
    try {
      const guide = openGuide(source);
      if (guide.resources.length + source.fsh.length + (source.content?.files.length ?? 0) > 0 || source.manifest)
        return [guide];
      const causes = source.findings
        .slice(0, 5)
        .map(({ file, line = 1, message }) => `\n  ${file}:${line}: ${message}`);
      const where = sources.length > 1 ? `profiles/${source.id}` : root;
      throw new SourceError(`${where} holds no FHIR resources (JSON, XML or FSH) and no pages.${causes.join('')}`);
    } catch (error) {
      if (!(error instanceof SourceError) || sources.length === 1) throw error;
      unreadable.push(finding(SOURCE.unreadable, { file: `profiles/${source.id}` }, error.message));
      return [];
    }
  });
  if (!opened[0]) throw new SourceError(unreadable.map(({ message }) => message).join('\n'));
  opened[0].source.findings.push(...unreadable);
  return opened;
}

function checkNotEmpty({ guide: { artifacts, pages }, source: { manifest, findings } }: AssembledGuide): void {
  if (artifacts.length + pages.length > 0) return;
  const message = 'The guide has no resources and no pages, so its site is empty.';
  findings.push(finding(SOURCE.missing, { file: manifest?.source.name ?? '.' }, message, { severity: 'warning' }));
}

function placeSideBySide(assembled: AssembledGuide[]): void {
  const taken = new Set<string>();
  for (const { guide } of assembled) {
    let name = safeName(guide.id);
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${safeName(guide.id)}-${count}`;
    taken.add(name.toLowerCase());
    guide.path = `${name}/`;
  }
}
