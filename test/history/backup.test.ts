import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { writeBackup } from '../../src/cli/backup/file.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { runCli } from '../support/cli.ts';
import { stores } from '../support/stores.ts';
import { ERASED_EMAIL, tellStory } from './story.ts';
import { allEvents, batonOn, erase, everything, purchase, tempFolder } from './support.ts';

const textOf = (file: string) => gunzipSync(readFileSync(file)).toString();
const newFile = () => path.join(tempFolder(), 'baton.jsonl.gz');
const portable = ({ stream, type, data, metadata }) => ({ stream, type, data, metadata });

async function storyBackup(store?) {
  const source = await batonOn(store);
  await tellStory(await source.baton.start());
  const file = newFile();
  await withExistingLog(source.settings, (log) => backUp(log, file));
  return { ...source, file };
}

// Each store is once the source and once the target.
for (const [index, from] of stores.entries()) {
  const to = stores[(index + 1) % stores.length];
  const skipReason = from.skipReason ?? to.skipReason;

  test.skipIf(skipReason)(
    `a log moves from ${from.name} to ${to.name} whole, less the erased ${skipReason ?? ''}`,
    async () => {
      const { baton: source, file } = await storyBackup(from);
      expect(textOf(file)).toContain('ana@example.com');
      expect(textOf(file)).not.toContain(ERASED_EMAIL);

      const { baton: target, settings } = await batonOn(to);
      await restore(file, settings);
      await target.clock.advance(source.clock.now() - target.clock.now());
      await target.start();
      expect(await everything(target)).toEqual(await everything(source));

      // Positions differ between stores, so no event may hold one.
      const events = await allEvents(source.app.store);
      expect(events.filter(({ position }) => textOf(file).includes(position))).toEqual([]);

      // Resends, caps and the erasure all still hold.
      const resent = await target.track(purchase('ana', 40, undefined, { messageId: 'order-1' }));
      expect(resent.duplicates).toBe(1);
      expect([await target.decide('ana'), await target.decide('ben')]).toEqual([[], ['welcome']]);
      await target.track({ event: 'view', email: ERASED_EMAIL, timestamp: '2027-01-01T00:00:00Z' });
      expect(await target.profile(ERASED_EMAIL)).toBeNull();
    },
  );
}

test('the commands back up beside a busy server, and say what else to keep', async () => {
  const { baton: source, env } = await batonOn();
  await tellStory(await source.start());
  const file = newFile();

  let isRunning = true;
  const running = runCli(['backup', file], env).finally(() => {
    isRunning = false;
  });
  for (let sent = 0; isRunning && sent < 2_000; sent++) await source.track(purchase('busy', 1));
  expect(await running).toMatchObject({ code: 0, stdout: expect.stringContaining('BATON_SECRET') });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await runCli(['backup', file], env)).stderr).toContain('--force');

  const { baton: target } = await batonOn();
  const { stdout } = await runCli(['restore', file, '--data', target.dataDir]);
  expect(stdout).toMatch(/^Restored [\d,]+ events.*needs the original's secret/s);
  expect((await (await target.start()).profile('ana')).fields.totalSpent).toBe(140.5);
});

test('a file to restore that is missing is named', async () => {
  const { stderr } = await runCli(['restore', 'missing.gz', '--data', tempFolder()]);
  expect(stderr).toContain('There is no file missing.gz.');
});

test('a folder with no log is not given one', async () => {
  const { baton, settings } = await batonOn();
  await expect(withExistingLog(settings, async () => {})).rejects.toThrow('There is no log in');
  expect(readdirSync(baton.dataDir)).toEqual([]);
});

test('someone erased during a backup is not half brought back by it', async () => {
  const { baton } = await batonOn();
  await baton.start();
  const others = Array.from({ length: 1_100 }, () => purchase('ben', 1));
  await baton.track(purchase('ana', 1), ...others, purchase('ana', 2));

  const file = newFile();
  const { store } = baton.app;
  let erasing: Promise<unknown>;
  async function readAll(after, limit) {
    if (after) {
      erasing ??= erase(baton, 'ana');
      await erasing;
    }
    return store.readAll(after, limit);
  }
  await backUp({ ...store, readAll }, file);
  expect(textOf(file).match(/"ana"/g)).toHaveLength(1);

  const { settings } = await batonOn();
  await restore(file, settings);
  expect(JSON.stringify(await withExistingLog(settings, allEvents))).not.toContain('"ana"');
});

test('a backup that fails leaves the one before as it was', async () => {
  const { baton, file } = await storyBackup();
  const before = textOf(file);
  const fail = () => {
    throw new Error('Interrupted');
  };

  await expect(backUp(baton.app.store, file, fail)).rejects.toThrow('Interrupted');
  expect(textOf(file)).toBe(before);
  expect(readdirSync(path.dirname(file))).toHaveLength(1);
});

describe('a restore', () => {
  test('refuses a damaged, cut-off or newer file, and writes nothing', async () => {
    const { baton: source, file } = await storyBackup();
    const { baton: target, settings } = await batonOn();
    const [bytes, text] = [readFileSync(file), textOf(file)];
    const lines = text.trimEnd().split('\n');
    const flipped = Buffer.from(bytes);
    flipped[bytes.length - 6] ^= 1;

    const files: [string | Buffer, string][] = [
      [bytes.subarray(0, bytes.length / 2), 'is cut off'],
      [bytes.subarray(0, -4), 'is cut off'],
      [gzipSync(lines.slice(0, -1).join('\n')), 'is cut off'],
      [text.slice(0, -200), 'is cut off'],
      [flipped, 'is damaged: it cannot be unpacked'],
      [gzipSync(text.replace('ana@', 'eva@')), 'is damaged: its checksum'],
      [gzipSync(lines.toSpliced(5, 1).join('\n')), 'is damaged: its checksum'],
      [gzipSync(lines.with(5, '{"stream":').join('\n')), 'is damaged: line 6'],
      [Buffer.concat([bytes, bytes]), 'goes on after its end'],
      [gzipSync(text.replace('"batonBackup":1', '"batonBackup":2')), 'from a newer release'],
      ['email,name\nana@example.com,Ana\n', 'is not a Baton backup'],
      ['', 'is not a Baton backup'],
    ];
    for (const [content, message] of files) {
      writeFileSync(file, content);
      await expect(restore(file, settings)).rejects.toThrow(message);
    }

    const [first, ...rest] = await allEvents(source.app.store);
    const last = rest.at(-1);
    const newerLogs = [
      [{ ...first, data: { ...first.data, format: 2 } }, ...rest],
      [first, ...rest, { ...last, metadata: { ...last.metadata, version: 99 } }],
      [first, ...rest, { ...last, type: 'MindRead' }],
    ];
    for (const events of newerLogs) {
      await writeBackup(file, [events] as any, 0);
      await expect(restore(file, settings)).rejects.toThrow('from a newer release');
    }

    writeFileSync(file, bytes);
    await expect(restore(file, { ...settings, secret: 'other' })).rejects.toThrow('not the secret');
    expect(readdirSync(target.dataDir)).toEqual([]);
  });

  test('takes an unpacked file, and never replaces a log', async () => {
    const { baton: source, file, settings: sourceSettings } = await storyBackup();
    writeFileSync(file, `\ufeff${textOf(file).replaceAll('\n', '\r\n')}`);
    const { settings } = await batonOn();
    expect((await restore(file, settings)).hasSecret).toBe(true);

    await expect(restore(file, settings)).rejects.toThrow('already holds a log');
    await expect(restore(file, sourceSettings)).rejects.toThrow('Another Baton process');
    await source.stop();
    await expect(restore(file, sourceSettings)).rejects.toThrow('already holds a log');
  });

  for (const store of stores) {
    test.skipIf(store.skipReason)(
      `that is stopped keeps servers off ${store.name}, and can go on ${store.skipReason ?? ''}`,
      async () => {
        const { baton: source } = await batonOn();
        await source.start();
        const note = 'x'.repeat(10_000);
        await source.track(
          ...Array.from({ length: 60 }, (_, n) => purchase(`u${n % 7}`, n, undefined, { note })),
        );
        const [file, other] = [newFile(), newFile()];
        await backUp(source.app.store, file);
        const expected = (await allEvents(source.app.store)).map(portable);
        await source.track(purchase('later', 1));
        await backUp(source.app.store, other);

        const { baton: target, settings } = await batonOn(store);
        const stopHalfway = (done, total) => {
          if (done > 0 && done < total) throw new Error('Power cut');
        };
        await expect(restore(file, settings, stopHalfway)).rejects.toThrow('Power cut');
        await expect(target.start()).rejects.toThrow('has not finished');
        await expect(restore(other, settings)).rejects.toThrow('part of another backup');

        await restore(file, settings);
        const restored = await withExistingLog(settings, allEvents);
        expect(restored.slice(1, -1).map(portable)).toEqual(expected);
      },
    );
  }
});
