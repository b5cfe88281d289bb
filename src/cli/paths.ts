import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/**
 * The path as the disk spells it. An accent may be one character or two (Unicode's NFC and NFD): macOS writes names
 * one way and keyboards type them the other, and Linux tells the two apart. A path that is not found comes back as it is.
 */
export function asOnDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path || /^[ -~]*$/.test(path)) return path;
  const [folder, wanted] = [asOnDisk(dirname(path)), basename(path).normalize()];
  try {
    const name = readdirSync(folder).find((each) => each.normalize() === wanted);
    return name === undefined ? path : join(folder, name);
  } catch {
    return path;
  }
}
