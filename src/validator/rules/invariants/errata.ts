type Erratum = [published: string, meant: string];

const CODE_EXISTS: Erratum = ['(code or value.empty())', '(code.exists() or value.empty())'];

/**
 * Core invariants whose published expression does not say what their text says, with what was meant.
 * Each was corrected in a later release or is corrected by the reference validator.
 */
const ERRATA: Record<string, Erratum> = {
  // "More than one enableWhen".
  'que-12': ['enableWhen.count() > 2', 'enableWhen.count() > 1'],
  // R4 compares a whole concept with a code, which gives `false` and so is never empty.
  'con-3': ["category.select($this='problem-list-item')", "category.coding.where(code='problem-list-item')"],
  // `in` takes one item, and `when` repeats.
  'tim-9': ["((when in ('C' | 'CM' | 'CD' | 'CV')).not())", "when.where($this in ('C' | 'CM' | 'CD' | 'CV')).empty()"],
  // R5 adds that a parameter whose type is a resource may have a target profile too.
  'opd-3': [
    "or type = 'canonical')",
    "or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
  ],
  // STU3 takes an absent element for false, where it is unknown.
  'age-1': CODE_EXISTS,
  'cnt-3': CODE_EXISTS,
  'dis-1': CODE_EXISTS,
  'mny-1': CODE_EXISTS,
  'sdf-3': ['all(definition and min and max)', 'all(definition.exists() and min.exists() and max.exists())'],
  // A string function cannot take the codes of several types at once.
  'eld-11': ['type.code.contains(":")', "type.code.exists(contains(':'))"],
};

export function correctedExpression(key: string, expression: string): string {
  const erratum = Object.hasOwn(ERRATA, key) ? ERRATA[key] : undefined;
  return erratum ? expression.replace(...erratum) : expression;
}
