// The columns of the exported files. Warehouses rely on them, so they only grow.

const TIME = 'TIMESTAMPTZ';

export const COLUMNS = {
  events: {
    event_id: 'VARCHAR',
    identity_id: 'VARCHAR',
    type: 'VARCHAR',
    name: 'VARCHAR',
    occurred_at: TIME,
    recorded_at: TIME,
    source: 'VARCHAR',
    untrusted: 'BOOLEAN',
    import_id: 'VARCHAR',
    message_id: 'VARCHAR',
    event: 'JSON',
  },
  messages: {
    message_id: 'VARCHAR',
    identity_id: 'VARCHAR',
    experience_id: 'VARCHAR',
    experience: 'VARCHAR',
    origin: 'VARCHAR',
    policy: 'VARCHAR',
    channel: 'VARCHAR',
    status: 'VARCHAR',
    code: 'VARCHAR',
    queued_at: TIME,
    ended_at: TIME,
  },
  removals: {
    kind: 'VARCHAR',
    identity_id: 'VARCHAR',
    import_id: 'VARCHAR',
  },
  profiles: {
    profile_id: 'VARCHAR',
    identity_ids: 'VARCHAR[]',
    user_id: 'VARCHAR',
    email: 'VARCHAR',
    fields: 'JSON',
  },
} as const;

export type TableName = keyof typeof COLUMNS;
export type RowOf<Name extends TableName> = { [Column in keyof (typeof COLUMNS)[Name]]?: unknown };

/** These get a file with each batch. The one file of profiles is replaced. */
export const BATCHED = ['removals', 'events', 'messages'] as const;
export type Batched = (typeof BATCHED)[number];
