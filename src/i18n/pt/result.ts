import type { result as english } from '../en/result.js';
import { count } from './numbers.js';

export const result: typeof english = {
  severity: { error: 'Erro', warning: 'Aviso', information: 'Nota' },
  count: { error: count('erro', 'erros'), warning: count('aviso', 'avisos'), information: count('nota', 'notas') },
  place: (line, column) => `Linha ${line}, coluna ${column}`,
  failure: {
    definitions: (file) => `Não foi possível carregar as definições de \`${file}\`. Verifique sua conexão.`,
    format: (folder) =>
      `As definições de \`${folder}\` foram geradas por outra versão do Igloo. Recarregue a página ou use o playground daquela publicação.`,
    script: (file) => `Não foi possível carregar o script \`${file}\`. Verifique sua conexão.`,
    crash: (error) => `O validador falhou e será reiniciado: \`${error}\`.`,
    runaway: (seconds) =>
      `A execução levou mais de ${seconds} segundos, por isso foi interrompida e o validador foi reiniciado.`,
  },
  textKept: 'Seu texto foi mantido.',
  needsScript: 'Isto é executado no seu navegador, por isso requer JavaScript.',
  staysHere: 'Nada do que você cola sai deste navegador.',
};
