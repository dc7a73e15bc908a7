import { Select } from '@mantine/core';
import { accountTimeZone } from '../../../format/dates.ts';
import { optionsOf } from '../../../format/words.ts';
import { NumberField } from '../../../forms/number-field.tsx';
import type { DraftProps } from './draft.ts';

const DAYS_MAX = 366;

const WINDOWS = optionsOf({
  today: 'today',
  next: 'in the next',
  exactly: 'in exactly',
  last: 'in the last',
  between: 'between',
});

/** When a date, such as a birthday, has to come round. */
export function AnniversaryFields({ form }: Pick<DraftProps, 'form'>) {
  const { when } = form.values;
  const days = { w: 130, isWhole: true, max: DAYS_MAX };

  return (
    <>
      <Select
        label="When"
        description={`By the calendar in ${accountTimeZone()}.`}
        w={190}
        allowDeselect={false}
        data={WINDOWS}
        {...form.getInputProps('when')}
      />
      {when === 'between' && (
        <NumberField
          {...days}
          label="From day"
          description="Today is 0."
          min={-DAYS_MAX}
          {...form.getInputProps('firstDay')}
        />
      )}
      {when !== 'today' && (
        <NumberField
          {...days}
          label={when === 'between' ? 'To day' : 'Days'}
          description={(when === 'next' || when === 'last') && 'Today counts too.'}
          min={when === 'between' ? -DAYS_MAX : 0}
          {...form.getInputProps('days')}
        />
      )}
    </>
  );
}
