import { Refusal } from './refusal.ts';

/** Calls this server with the session's cookie. Gives the JSON of any status. */
export async function fetchJson<Answer>(
  method: string,
  path: string,
  body?: object,
  more?: Record<string, string>,
) {
  try {
    const headers = body && { 'content-type': 'application/json', ...more };
    const response = await fetch(path, { method, headers, body: JSON.stringify(body) });
    return (await response.json()) as Answer;
  } catch {
    throw new Refusal('', { code: 'UNREACHABLE' });
  }
}
