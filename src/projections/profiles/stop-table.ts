import type { KeyOf } from '../../domain/activity/identifiers.ts';
import type { StopEventData, Stops } from '../../domain/channel/sms/stops.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Table, withPrefix } from '../table.ts';

/** The phone numbers that have replied STOP. It holds keyed hashes and times alone. */
export class StopTable implements Stops {
  private readonly stops: Table<string, Instant>;
  private readonly reports: Table<string, true>;

  constructor(
    database: ReadDatabase,
    private readonly hash: KeyOf,
  ) {
    this.stops = new Table(database, { name: 'stopped_numbers', keyType: 'TEXT' });
    this.reports = new Table(database, { name: 'keyword_reports', keyType: 'TEXT' });
  }

  keyOf(number: string): string {
    return this.hash('phone', number);
  }

  stoppedAt(key: string): Instant | undefined {
    return this.stops.peek(key);
  }

  /** Without the STOPs that came later. One that has since been lifted is not known. */
  asOf(time: Instant): Stops {
    return {
      keyOf: (number) => this.keyOf(number),
      stoppedAt: (key) => [this.stoppedAt(key)].find((at) => at !== undefined && at <= time),
    };
  }

  count(): number {
    return this.stops.range(...withPrefix('')).length;
  }

  hasReport(reportId: string): boolean {
    return this.reports.peek(reportId) === true;
  }

  apply(event: StoredEvent & { readonly data: StopEventData[keyof StopEventData] }): void {
    if (this.hasReport(event.data.reportId)) return;
    this.reports.set(event.data.reportId, true);

    const { subject: key, at } = event.metadata;
    if (event.type === 'NumberStarted') this.stops.delete(key);
    else this.stops.set(key, this.stoppedAt(key) ?? at);
  }
}
