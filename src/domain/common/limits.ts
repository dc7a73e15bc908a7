/** Every ceiling on input. Each is a setting: `eventBytes` is `BATON_LIMIT_EVENT_BYTES`. */
export const DEFAULT_LIMITS = {
  eventBytes: 32 * 1024,
  bodyBytes: 10 * 1024 * 1024,
  fileBytes: 1024 * 1024 * 1024,
  nesting: 32,
  conditions: 1_000,
  listValues: 10_000,
  identifiers: 100,
  setValues: 5_000,
  fields: 2_000,
  untrustedFields: 200,
  computedFields: 100,
  pageSize: 1_000,
  columnBytes: 512 * 1024 * 1024,
  pendingEvents: 100_000,
  subscriptionBacklog: 100_000,
  unconfirmedSends: 1_000,
  untrustedMailsPerHour: 1_000,
  jobsPerConnection: 4,
  jobsPerNode: 64,
};

export type Limits = Readonly<typeof DEFAULT_LIMITS>;
