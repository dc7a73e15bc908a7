import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { badInput } from '../domain/common/refusal.ts';
import type { ProcessSettings } from './settings.ts';

const SECRET_FILE = 'secret';

export function secretFile({ dataDir }: ProcessSettings): string {
  return path.join(dataDir, SECRET_FILE);
}

/** `BATON_SECRET`, or else the one in the data folder. */
export function givenSecret(settings: ProcessSettings): string | undefined {
  const file = secretFile(settings);
  return settings.secret ?? (existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined);
}

/** The given secret. A new embedded log gets one for free. */
export function findSecret(settings: ProcessSettings, isLogEmpty: boolean): string {
  const given = givenSecret(settings);
  if (given !== undefined) return given;

  const file = secretFile(settings);
  if (!isLogEmpty) {
    const message = `This log needs the secret that it was made with: set BATON_SECRET, or put it in ${file}.`;
    throw badInput('BATON_SECRET', message);
  }
  if (settings.storeUrl !== undefined) {
    const message =
      'With BATON_STORE_URL, set BATON_SECRET to the same long random text on every node.';
    throw badInput('BATON_SECRET', message);
  }

  const secret = randomBytes(32).toString('hex');
  // A crash or a full disk must not leave an empty file, which the next start would take for it.
  writeFileSync(`${file}.new`, `${secret}\n`, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
  return secret;
}
