import { accountTimeZone, formatDateTime, formatRelative } from '../format/dates.ts';

/** "5 minutes ago", with the exact time on hover. */
export function Time({ value }: { value: string }) {
  return (
    <time dateTime={value} title={`${formatDateTime(value)} (${accountTimeZone()})`}>
      {formatRelative(value)}
    </time>
  );
}
