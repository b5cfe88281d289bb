import type { Plugin } from 'esbuild';

/** SUSHI imports these for its command, its configuration file and its IG output. Compiling FSH calls none of them. */
const UNUSED =
  /^(ajv|axios|child_process|commander|fhir-tool|fs-extra|html-minifier-terser|https-proxy-agent|ini|junk|readline-sync|text-table|yaml|yaml\/types)$/;

/** The little that compiling does need of modules that are written for Node. */
const REPLACEMENTS: Record<string, string> = {
  os: `module.exports = { EOL: '\\n', homedir: () => '' };`,
  process: `module.exports = { env: {}, cwd: () => '' };`,
  path: `module.exports = { sep: '/', join: (...steps) => steps.join('/'), basename: (path) => path.replace(/.*\\//, '') };`,
  // No file is written, but SUSHI finds a resource's source by its file name.
  'sanitize-filename': `module.exports = (name) => name;`,
  // Any chain of colours leaves the text as it is.
  chalk: `const plain = new Proxy((text) => (typeof text === 'string' ? text : plain), {
      get: (_, name) => (name === '__esModule' ? false : plain),
    });
    module.exports = plain;`,
  // SUSHI collects its messages in one of the formats that each message passes through.
  winston: `const format = (transform) => () => transform;
    format.printf = () => (info) => info;
    format.combine = (...steps) => (info) => steps.reduce((result, step) => result && step(result), info);
    const createLogger = ({ format }) => {
      const logger = { transports: [], log: (level, message, details) => void format({ ...details, level, message }) };
      for (const level of ['error', 'warn', 'info', 'debug']) logger[level] = (...rest) => logger.log(level, ...rest);
      return logger;
    };
    module.exports = { format, createLogger, transports: { Console: class {} } };`,
  // Igloo answers every question about packages itself: see src/guide/fsh/virtual-packages.ts.
  'fhir-package-loader': `class Unused {}
    module.exports = {
      BasePackageLoader: Unused,
      BuildDotFhirDotOrgClient: Unused,
      DefaultRegistryClient: Unused,
      DiskBasedPackageCache: Unused,
      SQLJSPackageDB: Unused,
      SafeMode: {},
      byLoadOrder() {},
      byType() {},
    };`,
  // The build's cache hashes what SUSHI has read.
  'node:crypto': `import { sha256 } from '@noble/hashes/sha2.js';
    import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
    export function createHash() {
      const hash = sha256.create();
      return {
        update(data) {
          hash.update(typeof data === 'string' ? utf8ToBytes(data) : data);
          return this;
        },
        digest: () => bytesToHex(hash.digest()),
      };
    }`,
};

/** Lets SUSHI be bundled for a worker. tests/browser/playground-definitions.spec.ts compiles FSH with the result. */
export const sushiInBrowser: Plugin = {
  name: 'sushi-in-browser',
  setup(bundler) {
    const namespace = 'sushi-in-browser';
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path, importer }) => {
      const isForSushi = /fsh-sushi|src.guide/.test(importer);
      return isForSushi && (UNUSED.test(path) || Object.hasOwn(REPLACEMENTS, path)) ? { path, namespace } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: REPLACEMENTS[path] ?? 'module.exports = {};',
      resolveDir: bundler.initialOptions.absWorkingDir,
    }));
  },
};
