import { changes, type Evolvers } from '../../catalog/evolvers.ts';
import { type LookalikeEvent, lookalikeRule } from './lookalike.ts';

const UNTRAINED = { request: 0, model: null, trainedAt: null };

export const LOOKALIKE_EVOLVERS: Evolvers<LookalikeEvent> = {
  LookalikeRequested: changes('audiences', (settings, _recorded, { lookalike }) => {
    const { request, model, trainedAt } = lookalike ?? UNTRAINED;
    return {
      lookalike: {
        ...settings,
        request: request + 1,
        status: 'TRAINING' as const,
        error: null,
        model,
        trainedAt,
      },
    };
  }),
  LookalikeTrained: changes('audiences', ({ model }, { at }, { lookalike, rule }) => ({
    lookalike: lookalike && { ...lookalike, status: 'READY' as const, model, trainedAt: at },
    rule: lookalike ? lookalikeRule(lookalike, model) : rule,
  })),
  LookalikeFailed: changes('audiences', ({ error }, _recorded, { lookalike }) => ({
    lookalike: lookalike && { ...lookalike, status: 'FAILED' as const, error },
  })),
};
