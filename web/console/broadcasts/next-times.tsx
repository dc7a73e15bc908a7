import { List, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useData } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import { messageOf } from '../api/refusal.ts';
import { formatWeekdayAndTime } from '../format/dates.ts';
import { zoneInWords } from './words.ts';

const NextTimesQuery = graphql(`
  query NextTimes($schedule: ScheduleInput!) { now previewSchedule(schedule: $schedule) }
`);

/** When a schedule would send, as the server reads it. */
export function NextTimes({ schedule }: { schedule: Schema<'ScheduleInput'> }) {
  const [json] = useDebouncedValue(JSON.stringify(schedule), 200);
  const { data, error } = useData(
    NextTimesQuery,
    { schedule: JSON.parse(json) },
    { keepPrevious: true },
  );
  if (error) return <Problem>{messageOf(error)}</Problem>;
  if (!data) return null;

  const { at, cron, localTime } = schedule;
  if (at && Date.parse(at) < Date.parse(data.now)) {
    return (
      <Problem>
        {localTime
          ? 'This time has passed here. Those for whom it has passed would get it at once.'
          : 'This time has passed. Choose another, or send it now.'}
      </Problem>
    );
  }
  return (
    <div>
      <Text fw={500}>
        {cron ? 'The next times' : 'It goes out'}, {zoneInWords(localTime ?? false)}
      </Text>
      <List size="sm" c="dimmed" listStyleType="none" p={0} aria-label="Next times">
        {data.previewSchedule.map((time) => (
          <List.Item key={time}>{formatWeekdayAndTime(time)}</List.Item>
        ))}
      </List>
      {localTime && (
        <Text size="xs" c="dimmed" mt={4}>
          Those whose clock is already past it get it at once.
        </Text>
      )}
    </div>
  );
}

function Problem({ children }: { children: string }) {
  return (
    <Text c="var(--mantine-color-error)" role="status">
      {children}
    </Text>
  );
}
