// The routes that pages and trackers call, as the OpenAPI document shows them. They stream, or
// answer other origins, so they are served from ../collection and ../tag.
import { z } from 'zod';
import { CALL_TYPES } from '../collection/segment-event.ts';
import { CLAIM, OUTCOME } from '../tag/personalize-routes.ts';
import { flag, text } from './params.ts';
import type { Operation } from './route.ts';
import { JSON_OBJECT } from './shapes/common.ts';

const REJECTED = z.array(z.looseObject({ index: z.int(), reason: z.string() }));
const oneOrMany = (shape: z.ZodType) => z.union([shape, z.array(shape)]);

const RECEIPT = z
  .looseObject({
    message_count: z.int(),
    duplicate_count: z.int(),
    rejected_count: z.int(),
    rejected: REJECTED,
    dryrun: z.boolean(),
  })
  .meta({ id: 'Receipt' });

const COLLECTING = {
  method: 'POST',
  query: {
    dryrun: flag('Check the events, and store nothing.'),
    timestamp_field: text("The key that holds an event's time."),
  },
  body: { shape: oneOrMany(JSON_OBJECT) },
  data: RECEIPT,
} as const;

const COLLECTION: Operation[] = [
  { ...COLLECTING, path: '/collect/json/{stream}', summary: 'Send an event or a batch' },
  {
    ...COLLECTING,
    path: '/collect/bulk/{stream}',
    summary: 'Upload JSON or CSV of any size, as an import',
    query: {
      ...COLLECTING.query,
      filename: text("The import's name."),
      headers: text('CSV column names, if the first row has none.'),
      delimiter: text('A CSV delimiter; `t` is a tab.'),
      append: text('A JSON object to add to every row.'),
      trigger: flag('Let the rows set off sends.'),
    },
    body: { ...COLLECTING.body, alsoAs: 'application/csv' },
  },
  {
    ...COLLECTING,
    path: '/c/{account}/{stream}',
    summary: "Send a browser's events; a form gets a GIF",
    body: { ...COLLECTING.body, alsoAs: 'application/x-www-form-urlencoded' },
    tokenIsOptional: true,
  },
  {
    method: 'GET',
    path: '/c/{account}/{stream}',
    summary: "Send a browser's event as the query string",
    bare: { mediaType: 'image/gif' },
    tokenIsOptional: true,
  },
  ...['batch', ...CALL_TYPES].map(
    (type): Operation => ({
      method: 'POST',
      path: `/v1/${type}`,
      summary: `Segment's ${type} call`,
      query: { stream: text('The stream to file it under.') },
      body: { shape: JSON_OBJECT },
      bare: {
        mediaType: 'application/json',
        shape: z.looseObject({ success: z.boolean(), accepted: z.int(), rejected: REJECTED }),
      },
    }),
  ),
];

const BASE = '/api/personalize/{account}';
const PAGE = { url: text("The page's address.") };

const OFFERS = z.array(
  z.looseObject({ experience_id: z.string(), experience_slug: z.string(), content: z.unknown() }),
);

const PERSONALIZATION: Operation[] = [
  {
    method: 'GET',
    path: `${BASE}/user/{field}/{value}`,
    summary: "Get a visitor's public fields, segments and experiences",
    query: PAGE,
    data: z.looseObject({ user: JSON_OBJECT, segments: z.array(z.string()), experiences: OFFERS }),
  },
  {
    method: 'POST',
    path: `${BASE}/claim`,
    summary: 'Record that an experience is about to be shown, if it still may be',
    query: PAGE,
    body: { shape: CLAIM },
    data: z.looseObject({ decision_id: z.string(), content: z.unknown() }).nullable(),
  },
  {
    method: 'POST',
    path: `${BASE}/outcomes`,
    summary: 'Report what a visitor did with an experience',
    body: { shape: oneOrMany(OUTCOME) },
    data: z.object({ rejected: REJECTED }),
  },
  {
    method: 'GET',
    path: `${BASE}/push-key/{connection}`,
    summary: 'Get the key that browsers subscribe to push with',
    data: z.object({ public_key: z.string() }),
  },
];

export const PUBLIC_OPERATIONS: Readonly<Record<string, readonly Operation[]>> = {
  Collection: COLLECTION,
  Personalization: PERSONALIZATION.map((each) => ({ ...each, tokenIsOptional: true })),
};
