declare module '@lhncbc/ucum-lhc' {
  export interface UcumUtilities {
    convertUnitTo(from: string, value: number, to: string): { status: string; toVal: number | null };
    /** Throws on some malformed units. The third item holds its complaints. */
    uStrParser_: { parseString(unit: string, purpose: 'validate', suggest: false): [object | null, string, string[]] };
  }
  export const UcumLhcUtils: { getInstance(): UcumUtilities };
}

declare module 'currency-codes/data.js' {
  const currencies: { code: string; currency: string }[];
  export default currencies;
}
