import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

/** Tests talk to loopback only, so Chromium is given no way to look up any other host. */
export const CHROMIUM_ARGUMENTS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

/** The setting IGLOO_CHROMIUM, then PATH; failing those, it installs one. */
export function findChromium(): string {
  const setting = process.env.IGLOO_CHROMIUM;
  if (setting && !existsSync(setting)) throw new Error(`IGLOO_CHROMIUM is ${setting}, but there is no such file.`);
  const found = setting || onPath() || fromPlaywright() || fromDebian();
  if (!found)
    throw new Error('No Chromium was found, and none could be installed. Set IGLOO_CHROMIUM to the path of one.');
  // Playwright's workers read the configuration again.
  return (process.env.IGLOO_CHROMIUM = found);
}

function onPath(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
}

function fromPlaywright(): string | undefined {
  const file = chromium.executablePath();
  const cli = createRequire(import.meta.url).resolve('@playwright/test/cli');
  if (!existsSync(file)) run([process.execPath, cli, 'install', '--no-shell', 'chromium']);
  // The download is of no use where the libraries that it needs are missing.
  return existsSync(file) && (process.platform !== 'linux' || run([file, '--version'])) ? file : undefined;
}

/** Only as root, or where sudo asks for no password. */
function fromDebian(): string | undefined {
  if (!existsSync('/etc/debian_version')) return undefined;
  const apt = [...(process.getuid?.() === 0 ? [] : ['sudo', '-n']), 'apt-get'];
  return run([...apt, 'update']) && run([...apt, 'install', '-y', '--no-install-recommends', 'chromium'])
    ? onPath()
    : undefined;
}

function run([command, ...parameters]: string[]): boolean {
  return (
    spawnSync(command!, parameters, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })
      .status === 0
  );
}
