const MESSAGE_CHARACTERS_MAX = 300;
const URL_OR_ADDRESS = /\S*(:\/\/|@|%40)\S*/;
const HASH = /\b[0-9a-f]{32,}\b/;
const PHONE = /\+\d[\d ()-]{6,}\d/;
const PERSONAL = new RegExp([URL_OR_ADDRESS, HASH, PHONE].map((r) => r.source).join('|'), 'gi');

/** Makes a provider's words fit for the log. Providers often quote what they were sent. */
export function redact(text: string, secrets: readonly (string | undefined)[] = []): string {
  const withoutSecrets = secrets.reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, '[hidden]') : rest),
    text,
  );
  return withoutSecrets
    .slice(0, 4 * MESSAGE_CHARACTERS_MAX)
    .replace(PERSONAL, '[hidden]')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, MESSAGE_CHARACTERS_MAX);
}
