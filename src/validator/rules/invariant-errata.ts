/**
 * Core invariants whose published expression does not say what their text says, with what was meant.
 * Each was corrected in a later release or is corrected by the reference validator.
 */
const ERRATA: Record<string, [published: string, meant: string]> = {
  // "More than one enableWhen".
  'que-12': ['enableWhen.count() > 2', 'enableWhen.count() > 1'],
  // R4 compares a whole concept with a code, which gives `false` and so is never empty.
  'con-3': ["category.select($this='problem-list-item')", "category.coding.where(code='problem-list-item')"],
  // A string function cannot take the codes of several types at once.
  'eld-11': ['type.code.contains(":")', "type.code.exists(contains(':'))"],
};

export function correctedExpression(key: string, expression: string): string {
  const erratum = Object.hasOwn(ERRATA, key) ? ERRATA[key] : undefined;
  return erratum ? expression.replace(...erratum) : expression;
}
