import { Select, type SelectProps } from '@mantine/core';
import { CURRENCIES } from '../../../src/domain/common/currency.ts';

const NAMES = new Intl.DisplayNames('en', { type: 'currency' });

/** The browser's own list may lack the one that is chosen. */
const including = (value: SelectProps['value'], all: readonly string[]) =>
  value && !all.includes(value) ? [value, ...all] : all;

export function ZoneSelect(props: SelectProps) {
  const zones = including(props.value, [
    ...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')]),
  ]);
  const data = zones.map((value) => ({ value, label: value.replaceAll('_', ' ') }));
  return <Select searchable allowDeselect={false} data={data} {...props} />;
}

export function CurrencySelect(props: SelectProps) {
  const data = including(props.value, CURRENCIES).map((value) => ({
    value,
    label: `${value}, ${NAMES.of(value)}`,
  }));
  return (
    <Select
      searchable
      allowDeselect={false}
      placeholder="Choose a currency"
      data={data}
      {...props}
    />
  );
}
