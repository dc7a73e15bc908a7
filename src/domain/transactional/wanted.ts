import { find } from '../catalog/lookup.ts';
import type { OriginRules } from '../message/origin.ts';

export const CALL_RULES: OriginRules = {
  reasonToSkip: ({ experienceId }, { catalog }) =>
    find(catalog, 'experiences', experienceId)
      ? undefined
      : { code: 'CANCELLED', reason: 'The message was deleted.' },
};
