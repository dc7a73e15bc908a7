import { SegmentedControl } from '@mantine/core';
import { useMediaQuery } from '@mantine/hooks';
import { useSearchParams } from 'react-router';

const HOUR_MS = 3_600_000;

const PERIODS = [
  { value: '24h', label: '24 hours', hours: 24, interval: 'HOUR' },
  { value: '7d', label: '7 days', hours: 7 * 24, interval: 'DAY' },
  { value: '30d', label: '30 days', hours: 30 * 24, interval: 'DAY' },
  { value: '90d', label: '90 days', hours: 90 * 24, interval: 'DAY' },
  { value: 'all', label: 'All time', hours: null, interval: 'WEEK' },
] as const;

/** The period in the URL, with the control that changes it. */
export function usePeriod() {
  const [search, setSearch] = useSearchParams();
  const isPhone = useMediaQuery('(max-width: 30em)');
  const { value, hours, interval } =
    PERIODS.find((each) => each.value === search.get('period')) ?? PERIODS[2];
  // On the hour, so that the query stays the same from one render to the next.
  const nextHour = Math.ceil(Date.now() / HOUR_MS);

  return {
    from: hours === null ? null : new Date((nextHour - hours) * HOUR_MS).toISOString(),
    interval,
    picker: (
      <SegmentedControl
        aria-label="Period"
        w="fit-content"
        size={isPhone ? 'xs' : undefined}
        data={PERIODS.map((period) => ({ value: period.value, label: period.label }))}
        value={value}
        onChange={(period) => setSearch({ period }, { replace: true })}
      />
    ),
  };
}
