import type { overview as english } from '../en/overview.js';
import { count, number } from './numbers.js';

export const overview: typeof english = {
  indexLead: 'Tudo o que este guia define, e seus exemplos.',
  noArtifacts: 'Este guia ainda não tem artefatos.',
  pages: 'Páginas',
  tools: 'Ferramentas',
  qaLead: 'O que a geração encontrou ao verificar as definições, os exemplos, as páginas e os links deste guia.',
  passes: 'Nenhum erro ou aviso',
  passesText: 'Este guia passa em `igloo build --strict`.',
  fails: 'Há algo a corrigir',
  failsText:
    'Erros e avisos fazem `igloo build --strict` falhar até serem corrigidos, ou suprimidos com uma justificativa em `ignoreWarnings.txt`.',
  counts: { errors: 'Erros', warnings: 'Avisos', information: 'Informações', suppressed: 'Suprimidos' },
  alsoAs: 'O mesmo relatório, para scripts:',
  byRule: 'Por regra',
  byFile: 'Por arquivo',
  rule: 'Regra',
  rules: 'O que as regras significam',
  reportedWhen: 'Relatada quando',
  otherExamples: 'Sem perfil',
  severity: 'Gravidade',
  anySeverity: 'Qualquer gravidade',
  count: 'Quantidade',
  files: 'Arquivos',
  openPage: 'Sua página:',
  suppressedLead: 'O autor conhece estas ocorrências e explica por que permanecem.',
  findingCount: count('ocorrência', 'ocorrências'),
  moreFindings: (amount) => `Há mais ${number(amount)} em qa.json.`,
};
