import { Checkbox, Fieldset, Group, Select, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { accountTimeZone } from '../../format/dates.ts';
import { optionsOf } from '../../format/words.ts';
import { ChoiceCards } from '../../forms/choice-cards.tsx';
import { MomentInput } from '../../forms/moment-input.tsx';
import { Section } from '../../ui/section.tsx';
import { NextTimes } from '../next-times.tsx';
import { cronOf, DAYS_OF_MONTH, dayOfMonthInWords, WEEKDAYS } from '../recurrence.ts';
import type { Locks } from './locks.ts';
import { type BroadcastForm, scheduleInput } from './values.ts';

const WHEN = {
  NOW: { label: 'Now', description: 'As soon as you have reviewed it.' },
  AT: { label: 'At a time', description: 'At the same moment for everyone.' },
  LOCAL: { label: "At each person's local time", description: 'When their own clock shows it.' },
  SERIES: { label: 'Recurring', description: 'Daily, weekly or monthly.' },
};

const EVERY = { DAY: 'Daily', WEEK: 'Weekly', MONTH: 'Monthly', CRON: 'Advanced: a cron line' };

const forUnknownZones = () => `Someone whose zone is unknown goes by ${accountTimeZone()} time.`;

export function ScheduleFields({ form, locks }: { form: BroadcastForm; locks: Locks }) {
  const { when } = form.values.schedule;
  const isLocked = locks.plan !== undefined;
  const schedule = scheduleInput(form.values.schedule);

  return (
    <Section title="When it goes">
      <Fieldset variant="unstyled" disabled={isLocked} miw={0}>
        <Stack>
          <ChoiceCards
            aria-label="When it goes"
            choices={locks.shape ? { [when]: WHEN[when] } : WHEN}
            columns={locks.shape ? 1 : 2}
            {...form.getInputProps('schedule.when')}
          />
          {(when === 'AT' || when === 'LOCAL') && (
            <MomentInput
              label="Date and time"
              description={when === 'AT' ? `In ${accountTimeZone()} time.` : forUnknownZones()}
              {...form.getInputProps('schedule.at')}
            />
          )}
          {when === 'SERIES' && <SeriesFields form={form} />}
        </Stack>
      </Fieldset>
      {schedule && !isLocked && <NextTimes schedule={schedule} />}
    </Section>
  );
}

function SeriesFields({ form }: { form: BroadcastForm }) {
  const { schedule } = form.values;
  const { every, localTime } = schedule;
  const zone = localTime ? "In each person's time." : `In ${accountTimeZone()} time.`;
  const repeat = form.getInputProps('schedule.every');

  return (
    <>
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <Select
          label="Repeat"
          allowDeselect={false}
          data={optionsOf(EVERY)}
          {...repeat}
          onChange={(value) => {
            // The line starts as what the plain controls said.
            if (value === 'CRON') form.setFieldValue('schedule.cron', cronOf(schedule));
            repeat.onChange(value);
          }}
        />
        {every === 'CRON' ? (
          <TextInput
            key="cron"
            label="Cron line"
            placeholder="0 9 * * MON"
            description={`Minute, hour, day, month and weekday. ${zone}`}
            spellCheck={false}
            {...form.getInputProps('schedule.cron')}
          />
        ) : (
          <TextInput
            type="time"
            label="Time of day"
            description={zone}
            {...form.getInputProps('schedule.time')}
          />
        )}
      </SimpleGrid>
      {every === 'WEEK' && (
        <Checkbox.Group label="Days" {...form.getInputProps('schedule.weekdays')}>
          <Group gap="xs" mt={4}>
            {optionsOf(WEEKDAYS).map(({ value, label }) => (
              <Checkbox
                key={value}
                value={value}
                label={label.slice(0, 3)}
                aria-label={label}
                mr={8}
                styles={{ label: { paddingLeft: 6 } }}
              />
            ))}
          </Group>
        </Checkbox.Group>
      )}
      {every === 'MONTH' && (
        <Select
          label="Day of the month"
          allowDeselect={false}
          data={DAYS_OF_MONTH.map((value) => ({ value, label: `The ${dayOfMonthInWords(value)}` }))}
          {...form.getInputProps('schedule.dayOfMonth')}
        />
      )}
      <Checkbox
        label="Go by each person's local time"
        description={localTime && forUnknownZones()}
        {...form.getInputProps('schedule.localTime', { type: 'checkbox' })}
      />
    </>
  );
}
