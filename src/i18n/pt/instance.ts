import type { instance as english } from '../en/instance.js';
import { count, number } from './numbers.js';

export const instance: typeof english = {
  valid: 'Válido',
  incomplete: 'Incompleto',
  invalid: 'Não válido',
  meantToFail: 'Deveria ser inválido, mas nenhum erro foi encontrado',
  checkedAgainst: 'Verificado na geração deste site, com',
  undecided: 'Nenhum erro foi encontrado, mas o que está listado abaixo não pôde ser verificado e pode esconder algum.',
  warnings: count('aviso', 'avisos'),
  notes: count('nota', 'notas'),
  unchecked: count('não verificado offline', 'não verificados offline'),
  moreIssues: (amount) => `E mais ${number(amount)}. O playground mostra a lista completa.`,
  unknownElement: 'não é um elemento FHIR',
  document: 'Documento',
  subject: 'Sujeito',
  author: 'Autor',
  date: 'Data',
  custodian: 'Custodiante',
  entries: 'Entradas',
  from: 'de',
  until: 'até',
  characters: (amount) => `${number(amount)} caracteres no total`,
};
