import { rule } from '../../rule.js';

export const FSH = {
  error: rule(
    'fsh-error',
    'error',
    'invalid',
    'SUSHI reports an error; one finding stands for each cause. What a missing dependency may explain is a warning.',
  ),
  warning: rule('fsh-warning', 'warning', 'invalid', 'SUSHI reports a warning.'),
};
