import { hasPassed } from '../../api/now.ts';
import { badInput } from '../../api/refusal.ts';
import { formatDateTime } from '../../format/dates.ts';
import { confirm } from '../../ui/confirm.tsx';
import type { Summary } from '../summary.ts';

/** The box takes whole minutes, and filling in the rest of the form takes a few. */
const GRACE_MS = 5 * 60_000;

type Dates = Pick<Summary, 'startDate' | 'endDate'>;

/** A date that has passed is more often a slip, such as last year, than a wish. */
export async function askAboutPastDates(typed: Dates, experience: Summary): Promise<void> {
  const isSend = experience.vehicle.mode === 'send';
  const questions = [
    {
      field: 'endDate',
      graceMs: 0,
      title: 'The end has passed',
      effect: 'so it will reach nobody',
      action: 'Keep this end',
    },
    {
      field: 'startDate',
      graceMs: GRACE_MS,
      title: 'The start has passed',
      effect: isSend ? 'so it goes out at once' : 'so it starts at once',
      action: isSend ? 'Send it now' : 'Start now',
    },
  ] as const;

  for (const { field, graceMs, title, effect, action } of questions) {
    const date = typed[field];
    const isInForce = experience.status === 'PUBLISHED' && date === experience[field];
    if (date === null || isInForce || !(await hasPassed(date, graceMs))) continue;

    const message = `${formatDateTime(date)} is in the past, ${effect}.`;
    if (await confirm({ title, message, action, cancel: 'Change the date' })) return;
    throw badInput(field, 'This is in the past.');
  }
}
