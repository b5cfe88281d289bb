import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { workspace } from '../../tests/support/cli.js';
import { IGLOO, OFFLINE } from '../../tests/support/site.js';
import { C, SCT, SCT_VERSION, SNOMED_EDITION, under } from '../../tests/support/terminology-releases.js';
import {
  blights,
  BLIGHTS,
  condition,
  NATIONAL,
  ORCHARD_GUIDE,
  SOILS,
  startTerminologyServer,
} from '../../tests/support/terminology-server.js';
import { loadProject } from '../guide/load.js';
import { publishedTerminology } from '../terminology/terminology.js';
import { terminology } from './terminology.js';

async function setUp(files = {}) {
  const { folder } = workspace({ ...ORCHARD_GUIDE, ...files });
  const server = await startTerminologyServer({ batching: 'operation' });
  const env = { IGLOO_REGISTRY: 'off', IGLOO_CACHE: join(folder, '.cache'), no_proxy: '127.0.0.1' };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  let said = '';
  for (const method of ['log', 'error']) vi.spyOn(console, method).mockImplementation((line) => (said += `${line}\n`));
  onTestFinished(() => void (server.stop(), vi.unstubAllEnvs(), vi.restoreAllMocks()));
  return {
    folder,
    server,
    lock: () => readFileSync(join(folder, 'terminology.lock'), 'utf8'),
    write: (path, contents) =>
      writeFileSync(join(folder, path), typeof contents === 'string' ? contents : JSON.stringify(contents)),
    async run(options = { tx: server.url }) {
      [said, server.requests.length] = ['', 0];
      return { status: await terminology(folder, options), said };
    },
    async guide() {
      const [guide] = (await loadProject(folder)).guides;
      const findings = guide.findings.filter(({ rule }) =>
        /^(terminology|binding|code|valueset|canonical)-/.test(rule),
      );
      return { findings, rules: findings.map(({ rule }) => rule), site: publishedTerminology(guide.definitions) };
    },
    // The server is in this process, which must not wait for the command.
    igloo: (...args) =>
      new Promise((resolve) => {
        const options = { cwd: folder, env: { ...OFFLINE, ...env, NO_COLOR: '1' } };
        execFile(process.execPath, [IGLOO, ...args], options, (error, stdout, stderr) =>
          resolve({ status: error?.code ?? 0, stdout, stderr }),
        );
      }),
  };
}

const PUBLISH = `terminology:\n  publish: [snomed ct, "${SOILS}"]\n`;

describe('igloo terminology', { timeout: 120_000 }, () => {
  it('writes a lock that checks everything offline, and later asks only for what is new', async () => {
    const { server, run, lock, guide, write } = await setUp({
      'igloo.yaml': PUBLISH,
      'sushi-config.yaml': `${ORCHARD_GUIDE['sushi-config.yaml']}parameters:\n  path-expansion-params: ../../params.json\n`,
      'params.json': {
        resourceType: 'Parameters',
        parameter: [{ name: 'system-version', valueUri: `${SCT}|${SCT_VERSION}` }],
      },
    });
    expect((await run()).status).toBe(0);
    expect(server.requests.filter(({ path, body }) => path !== 'metadata' && !body.includes(SCT_VERSION))).toEqual([]);
    const first = lock();
    expect(JSON.parse(first)).toMatchObject({
      servers: [server.url],
      codeSystems: [`${SCT}|${SCT_VERSION}`, `${SOILS}|7`],
    });
    expect((await guide()).rules).toEqual([]);
    expect([(await run()).said, server.requests, lock()]).toEqual([expect.stringContaining('is unchanged'), [], first]);

    write('input/resources/blights.json', blights(C.wilt));
    write('input/examples/tree.json', condition(C.wilt));
    const lacking = (await guide()).findings.filter(({ rule }) => rule === 'terminology-lock-incomplete');
    expect(lacking.map(({ message }) => message)).toEqual([
      expect.stringContaining(BLIGHTS),
      expect.stringContaining(C.wilt),
    ]);
    await run();
    expect(server.requests.map(({ path }) => path)).toEqual(['ValueSet/$expand', 'CodeSystem/$validate-code']);
    expect(lock()).not.toContain(C.leafBlight);
    expect((await guide()).rules).toEqual([]);
  });

  it('prints what a refresh changes, and keeps the lock when the server fails or forgets', async () => {
    const { server, run, lock, folder } = await setUp();
    server.override = () => [500, {}];
    expect([(await run()).status, existsSync(join(folder, 'terminology.lock'))]).toEqual([1, false]);
    server.override = undefined;
    await run();
    const first = lock();
    server.override = () => [500, {}];
    expect([(await run({ tx: server.url, refresh: true })).status, lock()]).toEqual([1, first]);
    server.override = undefined;
    server.valueSets[NATIONAL] = [SOILS, 'loam', 'peat'];
    delete server.valueSets[C.blight];
    const { status, said } = await run({ tx: server.url, refresh: true });
    expect([status, said]).toEqual([
      0,
      expect.stringContaining(`~ value set ${NATIONAL}: 2 codes; added \`peat\`; removed \`clay\``),
    ]);
    expect([said, lock()]).toEqual([
      expect.stringContaining(`no answer about \`${BLIGHTS}\``),
      expect.stringContaining(C.rootBlight),
    ]);
  });

  it('publishes only the code systems that igloo.yaml names, up to its limit', async () => {
    const { run, guide, write } = await setUp();
    await run();
    const hidden = await guide();
    expect(hidden.rules).toEqual(['terminology-unpublished']);
    expect(hidden.site.expand(BLIGHTS)).toEqual({
      codes: [],
      gaps: ['this site does not publish the codes of SNOMED CT'],
    });
    expect(hidden.site.lookup({ system: SCT, code: C.leafBlight }).answer).toBe('unknown');
    write('igloo.yaml', `${PUBLISH}  maxCodes: 2\n`);
    const { site, findings } = await guide();
    expect(findings.map(({ message }) => message)).toEqual([expect.stringContaining('only the first 2 codes')]);
    expect([C.blight, C.rootBlight].map((code) => site.contains(BLIGHTS, { system: SCT, code }).answer)).toEqual([
      'yes',
      'unknown',
    ]);
    expect(site.contains(NATIONAL, { system: SOILS, code: 'peat' }).answer).toBe('no');
  });

  it('builds from a release, and makes a lock from it that needs the release no more', async () => {
    const { run, lock, guide, write } = await setUp({
      ...under('sct', SNOMED_EDITION),
      'igloo.yaml': `${PUBLISH}  releases:\n    - gone.zip\n    - sct\n`,
    });
    const displays = ({ site }) => site.expand(BLIGHTS).codes.map(({ display }) => display);
    const direct = await guide();
    expect(direct.findings.find(({ rule }) => rule === 'terminology-release')).toMatchObject({
      file: 'igloo.yaml',
      line: 4,
    });
    expect(displays(direct)).toEqual(['Blight', 'Leaf blight', 'Root blight']);
    expect((await run({})).status).toBe(0);
    expect(JSON.parse(lock())).toMatchObject({ servers: [], codes: [{ code: C.leafBlight, exists: true }] });
    const locked = await guide();
    expect([displays(locked), locked.rules.includes('terminology-release')]).toEqual([displays(direct), false]);

    write('terminology.lock', '{\n,');
    expect((await guide()).findings.find(({ rule }) => rule === 'terminology-lock-unreadable')).toMatchObject({
      severity: 'error',
      line: 2,
    });
    await expect(run({})).rejects.toThrow(/terminology.lock:2: The lock is not well-formed/);
  });

  it('has validate --tx ask once about each open code, and send nothing else of an instance', async () => {
    const lines = [
      condition(C.leafBlight),
      condition(C.wilt),
      condition(C.leafBlight),
      condition(C.leafBlight, undefined, 'banana'),
    ];
    const { server, igloo } = await setUp({
      'data.ndjson': lines.map((line) => JSON.stringify(line)).join('\n'),
      'more.json': lines[0],
    });
    const { status, stdout } = await igloo(
      'validate',
      'data.ndjson',
      'more.json',
      '--ig',
      'input/resources',
      '--tx',
      server.url,
    );
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/data.ndjson:2[^]*binding-required[^]*data.ndjson:4[^]*banana[^]*2 invalid/),
    ]);
    const sent = server.requests.map(({ body }) => body).join();
    // Once for its code system, and once for its value set.
    expect(sent.split(C.leafBlight)).toHaveLength(3);
    expect(sent).not.toMatch(/apple|Condition|"tree"/);

    server.override = () => [503, {}];
    const failed = await igloo('validate', 'more.json', '--ig', 'input/resources', '--tx', server.url);
    expect(failed).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Incomplete'),
      stderr: expect.stringContaining('status 503'),
    });
  });
});
