/** The key in an `Authorization` value, which may be bare or follow `Bearer`. */
export function bearerKey(authorization: unknown): string | undefined {
  if (typeof authorization !== 'string') return undefined;
  return authorization.replace(/^Bearer(\s+|$)/i, '').trim() || undefined;
}
