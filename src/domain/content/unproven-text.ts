// What a template may show of events that anyone could have sent.

import { type Activity, itemsOf, skuOf } from '../activity/activity.ts';
import { isVouchedFor } from '../activity/trust.ts';
import { CURRENCIES } from '../common/currency.ts';
import { isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import { type Catalogue, withCataloguePrice } from '../product/lines.ts';
import { type Statement, traitsSetBy } from '../profile/fold.ts';
import type { Description } from '../recommendation/item.ts';
import { isOnSites, linksElsewhere } from '../settings/sites.ts';

const LINK_NAME = /(url|image)$/i;

export interface Vetting extends Catalogue {
  readonly sites: readonly string[];
  /** How the catalogue and trusted events have described a product, if they have. */
  describe(sku: string): Description | undefined;
}

/** Whether the text of a field or attribute with this name would lead off the account's sites. */
export function leadsElsewhere(name: string, text: string, sites: readonly string[]): boolean {
  return linksElsewhere(text, sites) || (LINK_NAME.test(name) && !isOnSites(text, sites));
}

type TextTest = (name: string, text: string) => boolean;

function keepingTexts(object: JsonObject, isKept: TextTest): JsonObject {
  const kept = (name: string, value: Json): Json[] => {
    if (typeof value === 'string') return isKept(name, value) ? [value] : [];
    if (Array.isArray(value)) return [value.flatMap((each) => kept(name, each))];
    return [isJsonObject(value) ? keepingTexts(value, isKept) : value];
  };
  return Object.fromEntries(
    Object.entries(object).flatMap(([name, value]) =>
      kept(name, value).map((each) => [name, each]),
    ),
  );
}

function trustedDetails(item: JsonObject, { describe }: Vetting): JsonObject | undefined {
  const sku = skuOf(item);
  const description = sku === undefined ? undefined : describe(sku);
  if (!description) return undefined;

  const { title: name, url, image, category } = description;
  const details = Object.entries({ sku, name, url, image, category });
  return Object.fromEntries(details.flatMap(([key, text]) => (text ? [[key, text]] : [])));
}

function isCurrency(name: string, text: string): boolean {
  return name === 'currency' && CURRENCIES.includes(text.toUpperCase());
}

/** A link that leads elsewhere gives way to the product's trusted one. */
export function withOwnLinks(item: JsonObject, vetting: Vetting): JsonObject {
  const kept = keepingTexts(item, (name, text) => !leadsElsewhere(name, text, vetting.sites));
  return { ...trustedDetails(item, vetting), ...kept };
}

/**
 * A statement as a message may word it. No unproven link leads elsewhere. A bystander's has no
 * text at all, but for links, currencies and `ownWords`, which the account wrote itself. Its
 * products are as trusted sources describe them, at the catalogue's price, or are left out.
 */
export function vetted(
  statement: Statement,
  vetting: Vetting,
  ownWords: ReadonlySet<string>,
): Statement {
  const { activity: sent, standing } = statement;
  const isBystander = standing === 'BYSTANDER';
  if (sent.fromProvider || (isVouchedFor(sent) && !isBystander)) return statement;

  const isKept: TextTest = (name, text) =>
    isCurrency(name, text) ||
    (!leadsElsewhere(name, text, vetting.sites) &&
      (!isBystander || ownWords.has(text) || (LINK_NAME.test(name) && !/\s/.test(text))));

  const items = itemsOf(sent).flatMap((item) => {
    if (!isBystander) return withOwnLinks(item, vetting);
    const details = trustedDetails(item, vetting);
    return details
      ? withCataloguePrice({ ...keepingTexts(item, isKept), ...details }, vetting)
      : [];
  });
  const { item: _, items: __, ...rest } = sent.attributes;
  const activity: Activity = {
    ...sent,
    source: isKept('source', sent.source) ? sent.source : '',
    attributes: { ...keepingTexts(rest, isKept), items },
  };

  const traits = [...traitsSetBy(activity)].filter(([name]) => statement.traits.has(name));
  return { ...statement, activity, traits: new Map(traits) };
}
