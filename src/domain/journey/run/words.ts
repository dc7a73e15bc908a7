import { ENTRIES_AN_HOUR_MAX } from './admission.ts';
import type { DeclineCode, EndCode } from './events.ts';
import { PRODUCT_RUNS_A_DAY_MAX } from './product-news.ts';

export const ENDINGS: Readonly<Record<EndCode, string>> = {
  FINISHED: 'It took its last step.',
  EXIT_STEP: 'It came to an exit step.',
  EXIT_EVENT: "One of the journey's exit events came.",
  GOAL: "The person reached the journey's goal.",
  DATE_CHANGED: 'The date that started it has changed.',
  MERGED: 'The person was merged with someone who had an older run for the same key.',
  REPLACED: "A browser had started it, and a trusted event's run for the same key took over.",
  TRIGGER_GONE: "Its trigger event is no longer the person's.",
  STOPPED: 'The journey was stopped.',
};

export const DECLINES: Readonly<Record<DeclineCode, string>> = {
  OPEN_RUN: 'The person already had an open run for this key.',
  TOO_SOON: 'The gap since their last run for this key had not passed.',
  NOT_IN_AUDIENCE: "The person was not in the journey's audience.",
  AT_GOAL: "The person had already reached the journey's goal.",
  DATE_CAME_LATE: 'Baton did not have the date until its time had passed.',
  TRIGGER_CHANGED: "The journey's trigger or key was changed before the event was answered.",
  ALREADY_TOLD: 'The person had a run for the return of this product within the last week.',
  LIMIT:
    'The person had as many open runs in this journey as BATON_LIMIT_OPEN_RUNS allows, ' +
    `had entered its audience ${ENTRIES_AN_HOUR_MAX} times within an hour, ` +
    `or had runs for ${PRODUCT_RUNS_A_DAY_MAX} products within a day.`,
};
