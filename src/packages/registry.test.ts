import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { archiveOf, packageFiles, profile, useEmptyCaches, writeFiles } from '../../tests/support/guide-sources.js';
import { listening, mockRegistry, useNoProxy, type Route } from '../../tests/support/registry.js';
import { chooseVersion } from './cache.js';
import { resolveDependencies, type Request } from './dependencies.js';
import { defaultAddresses, registryAddresses } from './registry.js';

let cache: string;
beforeEach(() => {
  cache = useEmptyCaches();
  useNoProxy();
});

const tgz = (name: string, version: string, dependencies = {}) =>
  archiveOf(packageFiles(name, version, { 'a.json': profile('a') }, dependencies));
const resolveOne = async (request: Request) => (await resolveDependencies([request], []))[0]!;
const cached = () => (existsSync(cache) ? readdirSync(cache) : []);
const LAB = { packageId: 'lab.example', version: '1.0.0' };

describe('the registry setting', () => {
  it('switches downloads off', async () => {
    expect(await registryAddresses()).toEqual([]);
    expect((await resolveOne(LAB)).missing).toBe('it is not in the package cache, and the registry is switched off');
  });

  it("defaults to fhir-package-loader's addresses", async () => {
    vi.stubEnv('FPL_REGISTRY', '');
    expect([...new Set((await defaultAddresses()).map((address) => new URL(address).protocol))]).toEqual(['https:']);
  });

  it('refuses what is not a URL', async () => {
    vi.stubEnv('IGLOO_REGISTRY', 'none');
    expect((await resolveOne(LAB)).missing).toContain('must be an http(s) URL or `off`');
  });
});

describe('resolving a dependency', () => {
  it('downloads it and its own dependencies once, but not what is bundled', async () => {
    const asked = await mockRegistry({
      '/lab.example/1.0.0': tgz('lab.example', '1.0.0', { 'base.example': '2.0.0', 'hl7.fhir.r4.core': '4.0.1' }),
      '/base.example/2.0.0': tgz('base.example', '2.0.0', { 'lab.example': '1.0.0', 'hl7.terminology.r4': '7.0.1' }),
    });
    await resolveDependencies([LAB], []);
    const resolutions = await resolveDependencies([LAB], []);
    expect(resolutions.flatMap(({ supply, through }) => (supply ? [[supply.source.name, through]] : []))).toEqual([
      ['lab.example', undefined],
      ['base.example', 'lab.example'],
    ]);
    expect(asked).toEqual(['/lab.example/1.0.0', '/base.example/2.0.0']);
    expect(cached()).toEqual(['base.example#2.0.0', 'lab.example#1.0.0']);
  });

  it('asks for the versions when given a wildcard', async () => {
    await mockRegistry({
      '/lab.example': { versions: { '1.0.9': {}, '1.0.10': {}, '1.1.0': {} } },
      '/lab.example/1.0.10': tgz('lab.example', '1.0.10'),
    });
    expect((await resolveOne({ ...LAB, version: '1.0.x' })).supply?.source.version).toBe('1.0.10');
    expect((await resolveOne({ ...LAB, version: '3.x' })).missing).toContain('no such version');
  });

  it('asks the registry for `latest` before the cache, and says when it falls back on the cache', async () => {
    writeFiles(join(cache, 'lab.example#1.0.0'), packageFiles('lab.example', '1.0.0'));
    await mockRegistry({
      '/lab.example': { 'dist-tags': { latest: '1.1.0' }, versions: { '1.0.0': {}, '1.1.0': {}, '2.0.0': {} } },
      '/lab.example/1.1.0': tgz('lab.example', '1.1.0'),
    });
    expect((await resolveOne({ ...LAB, version: 'latest' })).supply?.source.version).toBe('1.1.0');
    await mockRegistry({});
    expect((await resolveOne({ ...LAB, version: '1.x' })).substitution).toContain('`1.1.0` from the package cache');
  });

  it('tries a busy registry again after the wait that it asks for, unless that is long', async () => {
    const answers = [429, 502];
    const asked = await mockRegistry({
      '/lab.example/1.0.0': (response) =>
        response.writeHead(answers.shift() ?? 200, { 'retry-after': '0' }).end(tgz('lab.example', '1.0.0')),
      '/lab.example/2.0.0': (response) => response.writeHead(429, { 'retry-after': '3600' }).end(),
    });
    expect((await resolveOne(LAB)).supply?.source.version).toBe('1.0.0');
    expect((await resolveOne({ ...LAB, version: '2.0.0' })).missing).toContain('asks for a wait of 3600 s');
    expect(asked).toHaveLength(4);
  });

  it('accepts `x.r4` whose manifest says `x`', async () => {
    await mockRegistry({ '/lab.example.r4/1.0.0': tgz('lab.example', '1.0.0') });
    expect((await resolveOne({ ...LAB, packageId: 'lab.example.r4' })).supply?.source.name).toBe('lab.example');
  });

  it("follows a private registry's `dist.tarball`, and shows its token to no other origin", async () => {
    const tokens: (string | undefined)[] = [];
    const noting =
      (body: Buffer | string): Route =>
      (response, { headers }) => {
        tokens.push(headers.authorization);
        response.end(body);
      };
    await mockRegistry({ '/files/lab.tgz': noting(tgz('lab.example', '1.0.0')) });
    const dist = { tarball: `${process.env.IGLOO_REGISTRY}files/lab.tgz` };
    await mockRegistry({ '/lab.example': noting(JSON.stringify({ versions: { '1.0.0': { dist } } })) });
    vi.stubEnv('FPL_REGISTRY', process.env.IGLOO_REGISTRY);
    vi.stubEnv('FPL_REGISTRY_TOKEN', 'open-sesame');
    expect((await resolveOne(LAB)).supply?.source.name).toBe('lab.example');
    expect(tokens).toEqual(['Bearer open-sesame', undefined]);
  });

  it('never quotes the token', async () => {
    await mockRegistry({ '/lab.example/1.0.0': (response) => response.writeHead(401).end('bad open-sesame') });
    vi.stubEnv('FPL_REGISTRY_TOKEN', 'open-sesame');
    const { missing } = await resolveOne(LAB);
    expect(missing).toContain('status 401');
    expect(missing).not.toContain('open-sesame');
  });

  it('never downloads an inferred dependency, or a name that would lead outside the cache folder', async () => {
    const asked = await mockRegistry({});
    expect((await resolveOne({ ...LAB, inferred: true })).missing).toBeDefined();
    expect((await resolveOne({ packageId: '../lab', version: '1.0.0' })).missing).toBeDefined();
    expect((await resolveOne({ ...LAB, version: '1.0.0/../..' })).missing).toBeDefined();
    expect(asked).toEqual([]);
  });

  it('replaces what another tool left half-written', async () => {
    writeFiles(cache, { 'lab.example#1.0.0/package/a.json': '{' });
    await mockRegistry({ '/lab.example/1.0.0': tgz('lab.example', '1.0.0') });
    expect((await resolveOne(LAB)).supply?.source.entries).toHaveLength(1);
  });

  it('waits only once for a registry that does not answer', async () => {
    vi.stubEnv('IGLOO_REGISTRY_TIMEOUT', '0.2');
    await mockRegistry({ '/lab.example/1.0.0': () => {} });
    const resolutions = await resolveDependencies([LAB, { ...LAB, packageId: 'base.example' }], []);
    expect(resolutions.map(({ missing }) => missing?.includes('silent'))).toEqual([true, true]);
  });

  const whole = tgz('lab.example', '1.0.0');
  it.each<[string, Route | undefined, string]>([
    ['a missing version', undefined, 'no such package or version'],
    ['a server error', (response) => response.writeHead(503, { 'retry-after': '0' }).end(), 'status 503'],
    ['no answer', () => {}, 'silent for 0.2 s'],
    ['a stall', (response) => response.write(whole.subarray(0, 50)), 'silent for 0.2 s'],
    [
      'a dropped connection',
      (response) =>
        response
          .writeHead(200, { 'content-length': whole.length })
          .write(whole.subarray(0, 50), () => response.destroy()),
      'cut off',
    ],
    ['a short file', whole.subarray(0, whole.length - 30), 'cut off'],
    ['a web page', Buffer.from('<html>Sign in</html>'), 'not a .tgz archive'],
    ['another package', tgz('other.example', '1.0.0'), 'sent `other.example`'],
    ['an entry that climbs out', archiveOf({ 'package/../../../evil.json': '{}' }), 'leads outside'],
  ])('leaves the cache untouched after %s', async (_, route, reason) => {
    if (reason.includes('silent')) vi.stubEnv('IGLOO_REGISTRY_TIMEOUT', '0.2');
    await mockRegistry(route ? { '/lab.example/1.0.0': route } : {});
    expect((await resolveOne(LAB)).missing).toContain(reason);
    expect(cached()).toEqual([]);
    expect(existsSync(join(cache, '..', 'evil.json'))).toBe(false);
  });
});

describe('a proxy', () => {
  /** It passes nothing on: it has the package itself, and refuses every tunnel. */
  async function mockProxy() {
    const asked: string[] = [];
    const server = createServer(({ method, url, headers }, response) => {
      asked.push([method, url, headers['proxy-authorization']].join(' ').trim());
      response.end(tgz('lab.example', '1.0.0'));
    });
    server.on('connect', ({ method, url }, socket) => {
      asked.push(`${method} ${url}`);
      socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    });
    return { asked, address: await listening(server) };
  }

  it('is asked for the package, with the password in its address', async () => {
    const [direct, { asked, address }] = [await mockRegistry({}), await mockProxy()];
    vi.stubEnv('http_proxy', `user:secret@${address}`);
    expect((await resolveOne(LAB)).supply?.source.name).toBe('lab.example');
    expect(asked).toEqual([`GET ${process.env.IGLOO_REGISTRY}lab.example/1.0.0 Basic ${btoa('user:secret')}`]);
    expect(direct).toEqual([]);
  });

  it('is asked for a tunnel to an https registry, and its refusal is named', async () => {
    const [registry, { asked, address }] = [await listening(createServer()), await mockProxy()];
    vi.stubEnv('IGLOO_REGISTRY', `https://${registry}`);
    vi.stubEnv('HTTPS_PROXY', `http://${address}`);
    expect((await resolveOne(LAB)).missing).toContain('the proxy answered with status 403');
    expect(asked).toEqual([`CONNECT ${registry}`]);
  });

  it('is bypassed for a host in NO_PROXY', async () => {
    await mockRegistry({ '/lab.example/1.0.0': tgz('lab.example', '1.0.0') });
    const { asked, address } = await mockProxy();
    vi.stubEnv('HTTP_PROXY', address);
    vi.stubEnv('NO_PROXY', 'clinic.example, 127.0.0.1');
    expect((await resolveOne(LAB)).supply?.source.name).toBe('lab.example');
    expect(asked).toEqual([]);
  });

  it('is named, but not quoted, when it is no URL', async () => {
    await mockRegistry({});
    vi.stubEnv('HTTP_PROXY', 'http://user:secret@');
    expect((await resolveOne(LAB)).missing).toBe(
      'it is not in the package cache, and `HTTP_PROXY` is not an http(s) URL',
    );
  });
});

it.each([
  ['latest', '1.10.0'],
  [undefined, '1.10.0'],
  ['2.0.x', '2.0.0-ballot'],
  ['dev', 'current'],
  ['1.9.1', undefined],
])('chooses for %s the version %s', (wanted, chosen) => {
  expect(chooseVersion(wanted, ['1.9.0', '1.10.0', '2.0.0-ballot', 'current'])).toBe(chosen);
});
