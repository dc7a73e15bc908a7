import { withSpreadsheetGuard } from './values/text.ts';

/** For csv-stringify, so that what it writes is safe to open in a spreadsheet. */
export const CSV_FORMAT = {
  record_delimiter: 'windows',
  quoted_string: true,
  cast: {
    string: withSpreadsheetGuard,
    boolean: (value: boolean) => ({ value: String(value), quoted_string: false }),
  },
} as const;
