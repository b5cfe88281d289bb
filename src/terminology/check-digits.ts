import { LOINC, SNOMED_CT } from './external-systems.js';

/** The permutation of Verhoeff's scheme, applied to a digit once for each place that it stands from the right. */
const PERMUTATION = [1, 5, 7, 6, 2, 8, 3, 0, 9, 4];

/** Why a code cannot be one of SNOMED CT or LOINC, where its own digits show that. Other codes pass. */
export function checkDigitFault(system: string, code: string): string | undefined {
  if (system === SNOMED_CT && /^[\w.-]+$/.test(code)) {
    if (!/^[1-9]\d{5,17}$/.test(code)) return 'a SNOMED CT identifier has 6 to 18 digits';
    return passesVerhoeff(code) ? undefined : 'its check digit is wrong';
  }
  if (system === LOINC && /^[\d-]+$/.test(code)) {
    if (!/^\d+-\d$/.test(code)) return 'a LOINC code ends in a hyphen and a check digit, as in `8867-4`';
    return passesLuhn(code.replace('-', '')) ? undefined : 'its check digit is wrong';
  }
  return undefined;
}

function digitFromRight(digits: string, place: number): number {
  return digits.charCodeAt(digits.length - 1 - place) - 48;
}

function passesVerhoeff(digits: string): boolean {
  let product = 0;
  for (let place = 0; place < digits.length; place++) {
    let digit = digitFromRight(digits, place);
    for (let turn = 0; turn < place % 8; turn++) digit = PERMUTATION[digit] ?? 0;
    // Multiplication in the dihedral group of order ten: 0 to 4 are rotations, 5 to 9 reflections.
    const rotation = product < 5 ? (product + digit) % 5 : (product - digit + 10) % 5;
    product = product < 5 === digit < 5 ? rotation : rotation + 5;
  }
  return product === 0;
}

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const weighted = digitFromRight(digits, place) * (1 + (place % 2));
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return sum % 10 === 0;
}
