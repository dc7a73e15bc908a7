import { hexDigest } from '../../../src/providers/digest.ts';
import { type Call, ok, type Reply, type Routes, route, startMockServer } from './mock-server.ts';

const ACCESS_TOKEN = 'made-up-meta-token';
const HASH_OR_EMPTY = /^([0-9a-f]{64})?$/;

/** The ad account `act_42`. */
export async function startMeta() {
  /** Each audience's rows are kept under their email hash, or else their phone hash. */
  const audiences: { id: string; name: string; rows: Map<string, object> }[] = [];
  const campaigns: any[] = [];
  const refused = new Set<string>();

  function changeUsers({ method, body, query }: Call, id: string): Reply {
    const rows = audiences.find((audience) => audience.id === id)?.rows;
    if (!rows) return problem(100, 'Unsupported request. The object does not exist.');

    const payload = body?.payload ?? query.payload;
    const { schema, data } = typeof payload === 'string' ? JSON.parse(payload) : payload;
    if (data.length === 0 || data.length > 10_000) return problem(100, 'Send 1 to 10000 rows.');

    const isInvalid = (row: string[]) =>
      row.length !== schema.length ||
      row.some((cell) => !HASH_OR_EMPTY.test(cell) || refused.has(cell));
    const invalid = data.filter(isInvalid);

    for (const row of data.filter((candidate) => !isInvalid(candidate))) {
      const keys = Object.fromEntries(schema.map((key, index) => [key, row[index]]));
      if (method === 'POST') rows.set(keys.EMAIL || keys.PHONE, keys);
      else rows.delete(keys.EMAIL || keys.PHONE);
    }

    const samples = invalid.slice(0, 100).map((row) => [JSON.stringify(row), 'Invalid data']);
    return ok({
      audience_id: id,
      num_received: data.length,
      num_invalid_entries: invalid.length,
      invalid_entry_samples: Object.fromEntries(samples),
    });
  }

  const routes: Routes = {
    'GET /act_42': () => ok({ id: 'act_42', name: 'Example Shop' }),
    'GET /act_42/customaudiences': (call) => page(call, audiences),
    'POST /:id/users': changeUsers,
    'DELETE /:id/users': changeUsers,

    'GET /act_42/campaigns': (call) => {
      const statuses = JSON.parse(call.query.effective_status ?? '["ACTIVE","PAUSED"]');
      return page(
        call,
        campaigns.filter(({ status }) => statuses.includes(status)),
      );
    },

    'POST /act_42/customaudiences': ({ body: { name, subtype, customer_file_source } }) => {
      if (subtype !== 'CUSTOM' || !customer_file_source) return problem(100, 'Invalid parameter');
      const id = `2385000000000000${audiences.length}`;
      audiences.push({ id, name, rows: new Map() });
      return ok({ id });
    },
  };

  const server = await startMockServer((call) => {
    const token = call.query.access_token;
    if (token !== ACCESS_TOKEN) return problem(190, `Malformed access token ${token}`);
    return route(routes, call, '/v26.0');
  });

  return {
    ...server,
    settings: { accessToken: ACCESS_TOKEN, adAccountId: '42', baseUrl: server.url },
    audiences,
    campaigns,
    refuse: (email: string) => refused.add(hexDigest('sha256', email)),
    has: (email: string) => audiences.some(({ rows }) => rows.has(hexDigest('sha256', email))),

    throttled: (): Reply => ({
      ...problem(80_003, 'There have been too many calls to this ad account.'),
      headers: { 'x-business-use-case-usage': '{"42":[{"estimated_time_to_regain_access":7}]}' },
    }),
  };
}

/** The first page is always empty, as any page of Meta's may be. */
function page({ query }: Call, items: unknown[]): Reply {
  const start = Number(query.after ?? 0);
  const end = query.after === undefined ? 0 : start + Math.min(Number(query.limit ?? 25), 100);
  const next = end < items.length ? 'https://meta.invalid/next' : undefined;
  return ok({ data: items.slice(start, end), paging: { cursors: { after: String(end) }, next } });
}

function problem(code: number, message: string): Reply {
  return { status: 400, body: { error: { message, type: 'OAuthException', code } } };
}
