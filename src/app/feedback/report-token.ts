import { readLink, signLink } from '../../domain/content/link-token.ts';
import type { Uses } from '../services.ts';

/** It goes out in the mail and nowhere else, so whoever quotes it has had that mail. */
export function reportTokenOf({ hashKey }: Uses<'hashKey'>, sendId: string): string {
  return signLink(hashKey, { kind: 'report', profileId: '', messageId: sendId });
}

export function sendIdIn({ hashKey }: Uses<'hashKey'>, token = ''): string | undefined {
  const claim = readLink(hashKey, token);
  return claim?.kind === 'report' ? claim.messageId : undefined;
}
