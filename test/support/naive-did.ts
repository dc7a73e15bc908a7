// What `did` means, counted straight from the events as they were sent. It shares no code with Baton.
const DAY_MS = 86_400_000;

export const FILTERS = {
  'FILTER item.sku = "a"': ({ items }) => items.some(({ sku }) => sku === 'a'),
  'FILTER AND (item.sku = "b", item.value > 5)': ({ items }) =>
    items.some(({ sku, value }) => sku === 'b' && value > 5),
  'FILTER NOT channel = "web"': ({ channel }) => channel !== 'web',
};

const isCancellation = ({ transaction }) => transaction?.cancelled === true;

/** The last word wins, and of two at one time the later sent. */
function standsCancelled(sent, orderId: string): boolean {
  const words = sent.filter(
    ({ event, transaction }) =>
      event === 'purchase' && transaction?.orderId === orderId && 'cancelled' in transaction,
  );
  return words.toSorted((a, b) => a.at - b.at).at(-1)?.transaction.cancelled ?? false;
}

/** The time of each event that matches. An undated one has `undefined`. */
function timesOf(sent, { event, filter }): (number | undefined)[] {
  const groups = new Map<unknown, any[]>();
  for (const each of sent) {
    const orderId = each.transaction?.orderId;
    if (each.event !== event || isCancellation(each)) continue;
    if (orderId && standsCancelled(sent, orderId)) continue;
    const key = orderId ? `${orderId} ${event === 'refund' ? each.at : ''}` : each;
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }

  return [...groups.values()]
    .filter((lines) => !filter || lines.some(FILTERS[filter]))
    .map((lines) => lines.flatMap(({ timestamp }) => timestamp ?? []).sort((a, b) => a - b)[0]);
}

/** `sent` is one person's events in the order of sending. `at` is an event's time, or its arrival. */
export function naiveDid(did, sent, now: number): boolean {
  const { atLeast, atMost, withinDays, followedBy, notFollowedBy } = did;
  const isFollowed = (time, match) => timesOf(sent, match).some((later) => later > time);

  const { length } = timesOf(sent, did).filter(
    (time) =>
      (!withinDays || time > now - withinDays * DAY_MS) &&
      (!followedBy || isFollowed(time, followedBy)) &&
      (!notFollowedBy || !isFollowed(time, notFollowedBy)),
  );
  return length >= atLeast && length <= (atMost ?? length);
}
