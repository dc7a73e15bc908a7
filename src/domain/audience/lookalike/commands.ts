import type { Command } from '../../catalog/context.ts';
import { distinctTexts, integerBetween, patched, required } from '../../catalog/input.ts';
import { find, get } from '../../catalog/lookup.ts';
import { badInput } from '../../common/refusal.ts';
import { type AudienceDetails, audienceCreated } from '../commands.ts';
import { EVERYONE_ID } from '../managed.ts';
import { usableAudienceId } from '../reference.ts';
import { type LookalikeEvent, type LookalikeSettings, lookalikeRule } from './lookalike.ts';

const SIZE_MAX = 1_000_000_000;
const EXCLUDED_FIELDS_MAX = 200;

export interface TrainingInput {
  readonly size?: number | null;
  readonly excludedFields?: readonly string[] | null;
}

export interface LookalikeInput extends AudienceDetails, TrainingInput {
  readonly seed: string;
  readonly source?: string | null;
}

const validSize = (size: number | null | undefined) =>
  integerBetween('size', required('size', size), 1, SIZE_MAX);

const validFields = (fields: TrainingInput['excludedFields']) =>
  distinctTexts('excludedFields', fields, EXCLUDED_FIELDS_MAX);

/** It has no members until its model is trained. */
export function createLookalike(input: LookalikeInput): Command {
  return (context) => {
    const settings: LookalikeSettings = {
      seedId: usableAudienceId(context.catalog, 'seed', input.seed),
      sourceId: usableAudienceId(context.catalog, 'source', input.source ?? EVERYONE_ID),
      size: validSize(input.size),
      excludedFields: validFields(input.excludedFields),
    };
    if (settings.seedId === settings.sourceId) {
      throw badInput(
        'source',
        'A lookalike finds people outside its seed, so it needs another source.',
      );
    }

    const created = audienceCreated(context, input, 'LOOKALIKE', lookalikeRule(settings, null));
    return [created, { type: 'LookalikeRequested', subject: created.subject, data: settings }];
  };
}

export function retrainLookalike(id: string, input: TrainingInput): Command {
  return ({ catalog }) => {
    const { id: subject, name, lookalike } = get(catalog, 'audiences', id);
    if (!lookalike) throw badInput('id', `"${name}" is not a lookalike audience.`);

    const data = {
      seedId: lookalike.seedId,
      sourceId: lookalike.sourceId,
      size: patched(lookalike.size, input.size, validSize),
      excludedFields: patched(lookalike.excludedFields, input.excludedFields, validFields),
    };
    return [{ type: 'LookalikeRequested', subject, data }];
  };
}

/** Logs how training ended, unless the audience has since been deleted or asked for another model. */
export function finishTraining(request: number, outcome: LookalikeEvent): Command {
  return ({ catalog }) => {
    const lookalike = find(catalog, 'audiences', outcome.subject)?.lookalike;
    return lookalike?.status === 'TRAINING' && lookalike.request === request ? [outcome] : [];
  };
}
