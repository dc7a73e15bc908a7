import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';

const LIMIT = 100_000;
const baton = new TestBaton({
  env: { BATON_LIMIT_BODY_BYTES: `${LIMIT}`, BATON_LIMIT_FILE_BYTES: `${LIMIT}` },
});
beforeAll(() => baton.start());
afterAll(() => baton.dispose());

const PACKERS = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync };
const PATHS = ['/c/a', '/collect/json', '/collect/bulk', '/v1/batch', '/api/segment'];

test.each(PATHS)('%s stops inflating a body at the limit', async (path) => {
  for (const [encoding, pack] of Object.entries(PACKERS)) {
    const body = pack(`{"_uid": "${'a'.repeat(20 * LIMIT)}"}`);
    const headers = { 'content-encoding': encoding };
    const response = await baton.fetch(path, { method: 'POST', headers, body });
    expect([response.status, await response.text()], encoding).toEqual([
      413,
      expect.stringContaining('"limit":"bodyBytes"'),
    ]);
  }
});

const csv = (bytes: number) =>
  Buffer.from(`userId,note\n${'1,twenty bytes long\n'.repeat(bytes / 20)}`);
const upload = (path, body) => baton.fetch(path, { method: 'POST', body });

test.each([
  ['a gzip', gzipSync(csv(2 * LIMIT))],
  ['a zip of parts that each fit', zipSync({ 'a.csv': csv(60_000), 'b.csv': csv(60_000) })],
  ['a zip in a gzip', gzipSync(zipSync({ 'a.csv': csv(2 * LIMIT) }, { level: 0 }))],
])('%s is not unpacked past the limit', async (_what, file) => {
  for (const path of ['/imports/preview', '/imports']) {
    const response = await upload(path, file);
    expect((await response.json()).error).toMatchObject({ limit: 'fileBytes' });
  }
});

test('a file that is read several times counts once', async () => {
  const response = await upload('/imports', gzipSync(csv(90_000)));
  expect([response.status, await response.text()]).toEqual([
    200,
    expect.not.stringContaining('"error"'),
  ]);
});
