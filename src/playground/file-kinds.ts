export function isPackageFile(name: string): boolean {
  return /\.(tgz|tar\.gz)$/i.test(name);
}

/** The type of the resource that a text begins, judged without parsing it. */
export function resourceTypeIn(text: string): string | undefined {
  const [, inJson, inXml] =
    /"resourceType"\s*:\s*"(\w+)"|<(?:\w+:)?([A-Z]\w+)\s[^<>]*hl7\.org\/fhir["']/.exec(text) ?? [];
  return inJson ?? inXml;
}
