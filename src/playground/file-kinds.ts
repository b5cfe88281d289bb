export function isPackageFile(name: string): boolean {
  return /\.(tgz|tar\.gz)$/i.test(name);
}
