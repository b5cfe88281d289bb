import type { include as english } from '../en/include.js';

export const include: typeof english = {
  package: 'Pacote',
  version: 'Versão',
  canonical: 'URL canônica',
  missing: 'indisponível nesta geração',
  type: 'Tipo',
  profile: 'Perfil',
  name: 'Nome',
  value: 'Valor',
  description: 'Descrição',
  id: 'Id',
  expectation: 'Nível de exigência',
  conditional: 'condicional',
  actors: 'Atores',
  categories: 'Categorias',
  statement: 'Declaração',
  noConformanceStatements: 'As páginas deste guia não marcam nenhuma declaração de conformidade.',
  noGlobals: 'Este guia não define perfis globais.',
  noParameters: 'Este guia não define parâmetros de expansão.',
  noCodeSystems: 'Este guia não usa sistemas de códigos.',
  otherSystems:
    'Não se conhece aviso de direitos autorais para estes sistemas de códigos, cujos termos de uso ainda podem se aplicar:',
  oneVersion: 'Este guia é publicado para uma única versão do FHIR:',
};
