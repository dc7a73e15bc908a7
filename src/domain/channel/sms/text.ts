// What a text says once Baton has added to it.
import type { JsonObject } from '../../common/json.ts';
import { badInput } from '../../common/refusal.ts';
import { isWebUrl } from '../../content/escape.ts';

export const STOP_LINE = 'Reply STOP to opt out.';
export const TEXT_LENGTH_MAX = 1_600;

/** Punctuation at its end belongs to the sentence. */
const LINK = /\bhttps?:\/\/[^\s<>"]*[^\s<>".,;:!?')\]]/gi;

export interface Finishing {
  readonly isMarketing: boolean;
  /** Gives the link that counts a click. Absent where none can be counted. */
  readonly track?: (url: string) => string;
}

export function finishText(content: JsonObject, { isMarketing, track }: Finishing): JsonObject {
  const written = String(content.body ?? '').trim();
  if (written === '') return { body: '' };

  const linked =
    track && content.trackLinks === true
      ? written.replace(LINK, (url) => (isWebUrl(url) ? track(new URL(url).href) : url))
      : written;
  const body = isMarketing ? withStopLine(linked, String(content.stopLine ?? '').trim()) : linked;
  if (body.length <= TEXT_LENGTH_MAX) return { body };
  throw badInput(
    'detail.body',
    `The text comes to ${body.length} characters, and may have at most ${TEXT_LENGTH_MAX}.`,
  );
}

export function namesStop(line: string): boolean {
  return /\bSTOP\b/.test(line);
}

/** A line that is a template may have lost its keyword. */
function withStopLine(body: string, own: string): string {
  const line = namesStop(own) ? own : STOP_LINE;
  return body.endsWith(line) ? body : `${body}\n${line}`;
}
