import { Text } from '@mantine/core';
import { formatDateTime } from '../../../format/dates.ts';
import { formatPeople } from '../../../format/numbers.ts';
import { NumberField } from '../../../forms/number-field.tsx';
import { useCan } from '../../../session/roles.tsx';
import { onlyRule, type Rule } from '../../rules/definition.ts';
import { literalWords } from '../../rules/words.ts';
import { usePreview } from '../use-preview.ts';
import type { DraftProps } from './draft.ts';

export function PercentField({ type, form }: Pick<DraftProps, 'type' | 'form'>) {
  return (
    <NumberField
      label="Share"
      description={`Of the people who have a value.${type === 'DATE' ? ' The top is the latest.' : ''}`}
      flex="1 1 200px"
      unit="%"
      min={0}
      max={100}
      data-autofocus
      {...form.getInputProps('percent')}
    />
  );
}

/** Where a top or bottom share ends today. */
export function ThresholdNote({ rule }: { rule: Rule }) {
  const { result, isCurrent } = usePreview(onlyRule(rule));
  const seesThreshold = useCan('seePeople');
  if (!result || !seesThreshold) return null;
  const [threshold] = result.thresholds;
  if (!threshold) return <Text c="dimmed">Nobody matches until someone has a value.</Text>;

  const { field, operator, value, among } = threshold;
  const isTop = operator === 'TOP_PERCENT';
  const bound =
    typeof value === 'number'
      ? `${literalWords(field, value)} or ${isTop ? 'more' : 'less'}`
      : `${formatDateTime(String(value))} or ${isTop ? 'later' : 'earlier'}`;

  return (
    <Text c={isCurrent ? undefined : 'dimmed'}>
      Among {formatPeople(among)}, today that is <b>{bound}</b>. Everyone exactly at the threshold
      is in. Baton sets it again each day.
    </Text>
  );
}
