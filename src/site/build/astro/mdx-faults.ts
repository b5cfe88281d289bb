import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Plugin } from 'vite';
import { decodeText } from '../../../formats/decode.js';

const MISSING_IMPORT = '\0igloo:missing-import:';

interface CompileError extends Error {
  reason?: string;
  loc?: { line?: number; column?: number };
}

/**
 * One broken MDX page would fail Vite's whole build. This turns it into a module that throws when it is imported,
 * which the page that shows it reports like any other fault.
 */
export function deferMdxFaults(): Plugin {
  return {
    name: 'igloo:mdx-faults',
    enforce: 'pre',
    configResolved({ plugins }) {
      const mdx = plugins.find(({ name }) => name === '@mdx-js/rollup');
      if (mdx) guard(mdx);
    },
    load(id) {
      // Vite would read every file as UTF-8.
      if (id.endsWith('.mdx')) return decodeText(readFileSync(id)).text.replaceAll('\r\n', '\n');
      if (!id.startsWith(MISSING_IMPORT)) return undefined;
      const name = decodeURIComponent(id.slice(MISSING_IMPORT.length, -'.js'.length));
      return `${failingModule(`The import \`${name}\` was not found. Check its spelling and its path.`)}export default {};`;
    },
  };
}

/** Wraps the MDX plugin's hooks, so that a syntax error or a missing import gives a module that throws. */
function guard(mdx: Plugin): void {
  const { transform } = mdx;
  if (typeof transform !== 'function') return;
  mdx.transform = async function (code, id, options) {
    try {
      return await transform.call(this, code, id, options);
    } catch (error) {
      const { reason, message } = error as CompileError;
      return failingModule(reason ?? message, positionOf(error as CompileError));
    }
  };
  // As in Astro's own version, an image beside the page needs no `./`.
  mdx.resolveId = async function (id, importer, options) {
    if (!importer?.endsWith('.mdx') || id.startsWith('/')) return undefined;
    const beside = resolve(dirname(importer), id);
    const resolved = (await this.resolve(id, importer, options)) ?? (await this.resolve(beside, importer, options));
    return resolved ?? { id: `${MISSING_IMPORT}${encodeURIComponent(id)}.js`, syntheticNamedExports: true };
  };
}

/** Where a tag is left open, MDX gives its place only in the text. */
function positionOf({ loc, message }: CompileError): { line: number; column: number } {
  const [, line = 1, column = 1] = /\((\d+):(\d+)/.exec(message) ?? [];
  return { line: loc?.line ?? Number(line), column: loc?.column ?? Number(column) };
}

function failingModule(message: string, place = {}): string {
  return `throw Object.assign(new Error(${JSON.stringify(message)}), ${JSON.stringify(place)});\n`;
}
