import type { Plugin } from 'vite';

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
    configResolved({ plugins }) {
      const mdx = plugins.find(({ name }) => name === '@mdx-js/rollup');
      const compile = mdx?.transform;
      if (!mdx || typeof compile !== 'function') return;
      mdx.transform = async function (code, id, options) {
        try {
          return await compile.call(this, code, id, options);
        } catch (error) {
          const { reason, message, loc } = error as CompileError;
          // Where a tag is left open, MDX gives its place only in the text.
          const [, line, column] = /\((\d+):(\d+)/.exec(message) ?? [];
          return failingModule(reason ?? message, {
            line: loc?.line ?? Number(line ?? 1),
            column: loc?.column ?? Number(column ?? 1),
          });
        }
      };
    },
    async resolveId(id, importer, options) {
      if (!importer?.endsWith('.mdx') || (await this.resolve(id, importer, options))) return undefined;
      return { id: `${MISSING_IMPORT}${encodeURIComponent(id)}.js`, syntheticNamedExports: true };
    },
    load(id) {
      if (!id.startsWith(MISSING_IMPORT)) return undefined;
      const name = decodeURIComponent(id.slice(MISSING_IMPORT.length, -'.js'.length));
      return `${failingModule(`The import \`${name}\` was not found. Check its spelling and its path.`)}export default {};`;
    },
  };
}

function failingModule(message: string, place = {}): string {
  return `throw Object.assign(new Error(${JSON.stringify(message)}), ${JSON.stringify(place)});\n`;
}
