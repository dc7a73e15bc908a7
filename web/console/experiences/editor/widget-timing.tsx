import { Checkbox, Select, SimpleGrid, TextInput } from '@mantine/core';
import type { WidgetDetail } from '../../../tag/widgets/detail.ts';
import { optionsOf } from '../../format/words.ts';
import type { AnyForm } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';
import { RowList } from '../../forms/row-list.tsx';
import { Section } from '../../ui/section.tsx';
import { hasForm } from './widget-checks.ts';

const MATCHES = optionsOf({
  SIMPLE: 'the page',
  CONTAINS: 'addresses containing',
  EXACT: 'the exact address',
  GLOB: 'a pattern with *',
});

const SIDES = optionsOf({ show: 'Show on', hide: 'Hide on' });

export function WidgetTiming({ form }: { form: AnyForm }) {
  const { tactic } = form.values;
  const { trigger, frequency } = form.values.detail as WidgetDetail;
  const detail = (key: string) => form.getInputProps(`detail.${key}`);
  const box = (key: string) => form.getInputProps(`detail.${key}`, { type: 'checkbox' });

  return (
    <Section title="Where and when it shows">
      <RowList
        form={form}
        path="pages"
        label="Pages"
        description="Without a rule, it shows on every page."
        noun="page rule"
        blank={{ match: 'CONTAINS', value: '', exclude: false }}
      >
        {(row, index) => (
          <>
            <Select
              aria-label="Show or hide"
              w={112}
              allowDeselect={false}
              data={SIDES}
              value={form.values.pages[index].exclude ? 'hide' : 'show'}
              onChange={(side) => form.setFieldValue(`${row}.exclude`, side === 'hide')}
            />
            <Select
              aria-label="Kind of match"
              w={192}
              allowDeselect={false}
              data={MATCHES}
              {...form.getInputProps(`${row}.match`)}
            />
            <TextInput
              aria-label="Address"
              placeholder="/pricing"
              flex="1 1 100px"
              {...form.getInputProps(`${row}.value`)}
            />
          </>
        )}
      </RowList>
      <SimpleGrid cols={2}>
        <NumberField
          label="Seconds to wait"
          placeholder="0"
          min={0}
          {...detail('trigger.delaySeconds')}
        />
        <NumberField
          label="After scrolling"
          placeholder="0"
          unit="%"
          min={0}
          max={100}
          {...detail('trigger.scrollPercent')}
        />
        {tactic !== 'SITE_GATE' && (
          <NumberField
            label="Days to hide once closed"
            placeholder="7"
            min={0}
            {...detail('frequency.daysAfterDismiss')}
          />
        )}
        {hasForm(tactic) && (
          <NumberField
            label="Days to hide once sent"
            placeholder="For good"
            min={0}
            {...detail('frequency.daysAfterSubmit')}
          />
        )}
      </SimpleGrid>
      <Checkbox
        label="Only when the visitor is about to leave"
        {...box('trigger.exitIntent')}
        checked={trigger?.exitIntent ?? false}
      />
      <Checkbox
        label="At most once a visit"
        {...box('frequency.oncePerVisit')}
        checked={frequency?.oncePerVisit ?? tactic !== 'SITE_GATE'}
      />
    </Section>
  );
}
