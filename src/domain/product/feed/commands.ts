import type { Command } from '../../catalog/context.ts';
import type { NamingInput } from '../../catalog/entity.ts';
import {
  boundedText,
  expectVersion,
  integerBetween,
  type Patch,
  patched,
  required,
  updateEvents,
} from '../../catalog/input.ts';
import { allLive, get } from '../../catalog/lookup.ts';
import { changedNaming, newNaming } from '../../catalog/naming.ts';
import { badInput, limitExceeded } from '../../common/refusal.ts';

const HOURS = { usual: 6, max: 168 };
const URL_LENGTH_MAX = 2_000;

export interface ProductFeedInput extends NamingInput {
  readonly url: string;
  readonly everyHours?: number | null;
}

type Seal = (text: string) => string;

export function createProductFeed(input: ProductFeedInput, seal: Seal): Command {
  return ({ catalog, limits, newId }) => {
    if (allLive(catalog, 'productFeeds').length >= limits.productFeeds) {
      throw limitExceeded(
        'productFeeds',
        `An account has at most ${limits.productFeeds} product feeds.`,
      );
    }
    const naming = newNaming(catalog, 'productFeeds', input);
    const data = {
      ...naming,
      ...addressOf(input.url, seal),
      everyHours: validHours(input.everyHours),
    };
    return [{ type: 'ProductFeedCreated', subject: newId(), data }];
  };
}

export function updateProductFeed(
  id: string,
  input: Patch<ProductFeedInput>,
  seal: Seal,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const feed = get(catalog, 'productFeeds', id);
    expectVersion(feed, expectedVersion);
    const { site, credentials } = feed;
    return updateEvents('ProductFeedUpdated', feed, {
      ...changedNaming(catalog, 'productFeeds', feed, input),
      ...patched({ site, credentials }, input.url, (url) => addressOf(url, seal)),
      everyHours: patched(feed.everyHours, input.everyHours, validHours),
    });
  };
}

/** Its products stay in the catalogue. */
export function deleteProductFeed(id: string): Command {
  return ({ catalog }) => [
    { type: 'ProductFeedDeleted', subject: get(catalog, 'productFeeds', id).id, data: {} },
  ];
}

function addressOf(input: string | null, seal: Seal) {
  const url = URL.parse(required('url', boundedText('url', input, URL_LENGTH_MAX)));
  if (url && /^https?:$/.test(url.protocol))
    return { site: url.origin, credentials: seal(url.href) };
  throw badInput('url', "A feed's URL must start with http:// or https://.");
}

function validHours(hours: number | null | undefined): number {
  return integerBetween('everyHours', hours ?? HOURS.usual, 1, HOURS.max);
}
