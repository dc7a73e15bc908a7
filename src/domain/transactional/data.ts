import { checkIdsAreExact } from '../activity/exact-ids.ts';
import { isJsonObject, type JsonObject, nestsDeeperThan } from '../common/json.ts';
import type { Limits } from '../common/limits.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';

/** A call's data, as the log will give it back. */
export function validData(input: unknown, limits: Limits): JsonObject | undefined {
  if (input == null) return undefined;
  if (!isJsonObject(input)) {
    throw badInput('data', '"data" must be a JSON object, such as {"orderId": "A-1001"}.');
  }
  if (nestsDeeperThan(input, limits.nesting)) {
    throw limitExceeded('nesting', `"data" nests over ${limits.nesting} levels deep.`, 'data');
  }

  checkIdsAreExact(input, 'data.');

  const text = JSON.stringify(input);
  if (Buffer.byteLength(text) > limits.messageDataBytes) {
    const message = `"data" is over ${limits.messageDataBytes} bytes.`;
    throw limitExceeded('messageDataBytes', message, 'data');
  }
  return JSON.parse(text);
}
