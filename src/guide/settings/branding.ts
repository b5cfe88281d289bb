// The checks of the site's settings that need more than their text: contrast, and the files that they name.
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { finding } from '../finding.js';
import type { Finding } from '../model.js';
import { isHidden, placeAt, readText, type SourceFile, type SourceTree } from '../sources/files.js';
import { BACKGROUNDS, contrastOf, LEAST_CONTRAST, readableAccent } from './colors.js';
import { locateSetting, settingName, type SettingPath, type Settings } from './settings.js';

const ACCENTS = [
  ['accent', 'light'],
  ['darkAccent', 'dark'],
] as const;

/** A `url()` or an `@import` of a stylesheet, or else a comment, which may hold either. */
const CSS_REFERENCE = /\/\*[^]*?\*\/|(@import\s+)?url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s)]*))|(@import)\s*["']([^"']*)/gi;

/** Returns the settings with readable colours, without the files that are missing, and with the list of `files`. */
export function checkBranding(settings: Settings, tree: SourceTree, findings: Finding[]): Settings {
  const files = new Set<string>();
  const found = (written: string | undefined, ...path: SettingPath): string | undefined => {
    if (written === undefined) return undefined;
    const file = publishableFile(tree, written.replaceAll('\\', '/'));
    if (file) files.add(file.name);
    else {
      const message = `\`${settingName(path)}\` has no effect, because the guide has no file \`${written}\` that can be published. Give a path from the folder of this file, to a file within it that is not hidden.`;
      findings.push(finding(SOURCE.missing, locateSetting(settings, path), message));
    }
    return file?.name;
  };
  const checked = structuredClone(settings);
  for (const name of ['logo', 'darkLogo', 'icon', 'stylesheet'] as const) checked[name] = found(settings[name], name);
  for (const [use, font] of Object.entries(checked.fonts ?? {})) {
    for (const name of ['file', 'boldFile'] as const) font[name] = found(font[name], 'fonts', use, name);
  }
  // A Set's iterator also visits what is added meanwhile, so this follows imports to any depth.
  for (const name of files) {
    const stylesheet = /\.css$/i.test(name) && tree.file(name);
    if (stylesheet) for (const used of filesUsedBy(stylesheet, tree, findings)) files.add(used);
  }
  return { ...checked, colors: readableColors(settings, findings), files: [...files] };
}

function publishableFile(tree: SourceTree, path: string): SourceFile | undefined {
  return isHidden(path) ? undefined : tree.file(path);
}

function filesUsedBy(stylesheet: SourceFile, tree: SourceTree, findings: Finding[]): string[] {
  const source = readText(stylesheet, findings);
  return [...source.text.matchAll(CSS_REFERENCE)].flatMap((match) => {
    const url = match[2] ?? match[3] ?? match[4] ?? match[6];
    if (!url || /^(data:|#)/i.test(url)) return [];
    const report = (problem: string): never[] => {
      findings.push(finding(SOURCE.setting, placeAt(source, match.index), `\`${url}\` ${problem}`));
      return [];
    };
    if (/^([a-z][a-z\d+.-]*:|\/)/i.test(url)) {
      const isImage = !match[1] && !match[5] && /^https:.*\.(svg|png|jpe?g|webp|gif)(\?|$)/i.test(url);
      return isImage
        ? []
        : report('will not load: styles and fonts must be files of the guide, named by a relative path.');
    }
    const path = posix.join(posix.dirname(stylesheet.name), unescape(url.replace(/[?#].*/, '')));
    return publishableFile(tree, path)?.name ?? report('is not a file of the guide, so it will not load.');
  });
}

function readableColors(settings: Settings, findings: Finding[]): Settings['colors'] {
  const colors = settings.colors && { ...settings.colors };
  for (const [name, theme] of ACCENTS) {
    const written = colors?.[name];
    const readable = written && readableAccent(written, theme);
    if (!colors || !written || readable === written) continue;
    colors[name] = readable;
    const contrast = contrastOf(written, BACKGROUNDS[theme]);
    const isPoor = contrast < LEAST_CONTRAST;
    const cause = isPoor
      ? `has a contrast of ${(Math.floor(contrast * 10) / 10).toFixed(1)}:1 with the ${theme} theme's background`
      : "has too little contrast with the site's tinted backgrounds";
    const message = `\`${written}\` ${cause}, and text needs ${LEAST_CONTRAST}:1. The nearest readable shade, \`${readable}\`, is used instead.`;
    const severity = isPoor ? 'warning' : 'information';
    findings.push(finding(SOURCE.setting, locateSetting(settings, ['colors', name]), message, { severity }));
  }
  return colors;
}
