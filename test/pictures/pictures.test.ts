import nodePath from 'node:path';
import { randomLcg } from 'd3-random';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { postgres, standIn } from '../support/stores.ts';

const plain = (width: number, height: number, background = '#c33') =>
  sharp({ create: { width, height, channels: 4, background } });

function noise(width: number, height: number) {
  const random = randomLcg(1);
  const pixels = Uint8Array.from({ length: width * height * 3 }, () => random() * 256);
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

async function upload(baton: TestBaton, body: Buffer | string, name = 'a picture') {
  const url = `/pictures?${new URLSearchParams({ name })}`;
  return (await baton.fetch(url, { method: 'POST', body })).json();
}

async function served(baton: TestBaton, path: string) {
  return Buffer.from(await (await baton.withKey(undefined).fetch(path)).arrayBuffer());
}

test("a phone's photo is served upright, scaled and without its place, also after a rebuild", async () => {
  const baton = await startBaton();
  const photo = await noise(1600, 1400)
    .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100' } })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  const picture = await upload(baton, photo, 'IMG 1.jpeg');
  expect(picture).toMatchObject({ name: 'IMG 1.jpeg', width: 1200, height: 1371 });
  expect(picture.url).toBe(`${baton.url}/pictures/${picture.id}.jpg`);
  expect(await upload(baton, photo, 'again')).toEqual(picture);

  await baton.rebuild();
  const { headers } = await baton.withKey(undefined).fetch(picture.path, { method: 'HEAD' });
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'image/jpeg',
    'cache-control': 'public, max-age=31536000, immutable',
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'cross-origin',
  });
  const bytes = await served(baton, picture.path);
  const { width, height, exif } = await sharp(bytes).metadata();
  expect([bytes.length, width, height, exif]).toEqual([picture.bytes, 1200, 1371, undefined]);
  expect((await baton.fetch(`/pictures/${picture.id}.png`)).status).toBe(404);
});

test('each kind becomes one that mail programs show', async () => {
  const baton = await startBaton();
  const frames = await Promise.all(['red', 'blue'].map((c) => plain(30, 20, c).png().toBuffer()));
  const moving = () => sharp(frames, { join: { animated: true } });

  for (const [image, expected] of [
    [plain(30, 20).png(), ['png', 20, 1]],
    [noise(600, 600).png(), ['jpeg', 600, 1]],
    [plain(30, 20).webp(), ['jpeg', 20, 1]],
    [plain(30, 20, '#c338').webp(), ['png', 20, 1]],
    [moving().gif(), ['gif', 20, 2]],
    [moving().webp(), ['gif', 20, 2]],
  ] as const) {
    const { path, height } = await upload(baton, await image.toBuffer());
    const { format, pages = 1 } = await sharp(await served(baton, path)).metadata();
    expect([format, height, pages]).toEqual(expected);
  }
});

test('what is no picture, is damaged or is too large is refused with the cause', async () => {
  const env = { BATON_LIMIT_PICTURE_BYTES: '50000', BATON_LIMIT_PICTURE_PIXELS: '100000' };
  const baton = await startBaton({ env });
  const jpeg = await noise(200, 200).jpeg().toBuffer();

  for (const [body, cause] of [
    ['', 'is empty'],
    ['<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', 'not a PNG, JPEG'],
    ['GIF89a<script>', 'GIF file is damaged'],
    [jpeg.subarray(0, jpeg.length / 2), 'JPEG file is damaged'],
    [await plain(400, 300).png().toBuffer(), 'at most 100000 pixels'],
    [await noise(200, 200).png().toBuffer(), 'at most 50000 bytes'],
  ] as const) {
    expect((await upload(baton, body)).error.message).toContain(cause);
  }
  expect((await baton.graphql('{ pictures { totalCount } }')).pictures.totalCount).toBe(0);
});

test('pictures are listed, and deleted for good once nothing holds them', async () => {
  const baton = await startBaton();
  const file = await plain(30, 20).png().toBuffer();
  const logo = await upload(baton, file, 'logo');
  await upload(baton, await plain(20, 20).png().toBuffer(), 'newer');
  const LIST = `query ($after: String) {
    pictures(first: 1, after: $after) { nodes { name } pageInfo { hasNextPage endCursor } }
  }`;
  const { pictures: page } = await baton.graphql(LIST);
  const { pictures: next } = await baton.graphql(LIST, { after: page.pageInfo.endCursor });
  expect([...page.nodes, ...next.nodes]).toEqual([{ name: 'newer' }, { name: 'logo' }]);
  expect(next.pageInfo.hasNextPage).toBe(false);

  const vehicle = { provider: 'web', detail: { headline: 'Hi', body: `See ${logo.url}` } };
  const experience = await baton.createExperience({ name: 'Hello', vehicle });
  const remove = () => baton.graphql(`mutation { deletePicture(id: "${logo.id}") }`);
  await expect(remove()).rejects.toThrow(/is used by experience .*Hello/);

  const brand = (path: string | null) =>
    baton.graphql(
      'mutation ($path: String) { updateSettings(input: { brand: { logo: $path } }) { version } }',
      { path },
    );
  await brand(logo.path);
  await expect(remove()).rejects.toThrow(/is used by settings .*Brand/);
  await brand(null);

  const base64 = (await served(baton, logo.path)).toString('base64');
  const log = async () => JSON.stringify(await baton.app.store.readAll(undefined, 1000));
  expect(await log()).toContain(base64);
  await baton.graphql(`mutation { deleteExperience(id: "${experience}") { id } }`);
  await remove();
  expect((await baton.fetch(logo.path)).status).toBe(404);
  expect(await log()).not.toContain(base64);

  await upload(baton, file, 'back');
  await baton.rebuild();
  expect((await served(baton, logo.path)).toString('base64')).toBe(base64);
  const { history } = await baton.graphql('{ history(kinds: ["picture"]) { nodes { name } } }');
  expect(history.nodes.map(({ name }) => name).sort()).toEqual(['back', 'logo', 'logo', 'newer']);
});

test('a picture of megabytes moves with a backup from one store to another', async ({ skip }) => {
  skip(!!postgres.skipReason, postgres.skipReason);
  const source = await (await batonOn(standIn)).baton.start();
  const { path, bytes } = await upload(source, await noise(1200, 2000).jpeg().toBuffer());
  expect(bytes).toBeGreaterThan(1024 * 1024);

  const file = nodePath.join(tempFolder(), 'backup.jsonl.gz');
  await backUp(source.app.store, file);
  const { baton: target, settings } = await batonOn(postgres);
  await restore(file, settings);
  const copy = await served(await target.start(), path);
  expect([copy.length, copy.equals(await served(source, path))]).toEqual([bytes, true]);
});
