import { hash } from 'node:crypto';

/** A stable id of 32 hex digits, which fits any header and gives nothing of its parts away. */
export function stableId(...parts: readonly (string | undefined)[]): string {
  return hexDigest('sha256', JSON.stringify(parts)).slice(0, 32);
}

export function hexDigest(algorithm: 'sha256' | 'md5', text: string): string {
  return hash(algorithm, text, 'hex');
}
