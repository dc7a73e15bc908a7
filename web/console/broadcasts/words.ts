import { accountTimeZone, formatSeconds, formatWeekdayAndTime } from '../format/dates.ts';
import { formatPercent } from '../format/numbers.ts';
import type { Broadcast, Summary } from './broadcast.ts';
import { cronInWords } from './recurrence.ts';

export const MEASURES = {
  OPENS: { noun: 'opens', done: 'Opened' },
  CLICKS: { noun: 'clicks', done: 'Clicked' },
  CONVERSIONS: { noun: 'conversions', done: 'Converted' },
};

export const zoneInWords = (isLocalTime?: boolean) =>
  isLocalTime ? "in each person's own time zone" : `${accountTimeZone()} time`;

export function scheduleInWords(schedule: Summary['schedule']): string {
  const { at, cron, localTime } = schedule ?? {};
  const time = cron ? cronInWords(cron) : at && formatWeekdayAndTime(at);
  return time ? `${time}, ${zoneInWords(localTime)}` : 'As soon as it is started';
}

export function testInWords({ percent, seconds, by }: NonNullable<Broadcast['test']>): string {
  const best = `the best rate of ${MEASURES[by].noun}`;
  const wait = formatSeconds(seconds);
  return percent === 100
    ? `Everyone gets one of the variants. After ${wait}, the one with ${best} is named the winner.`
    : `${formatPercent(percent / 100)} get the variants. After ${wait}, the rest get the one with ${best}.`;
}

export function audienceInWords({ audience, topic, followsUp }: Summary): string {
  const all = `“${audience.name}”${topic ? ` (topic: ${topic.name})` : ''}`;
  return followsUp ? `those in ${all} who did not open “${followsUp.name}”` : all;
}
