import { expect, test } from 'vitest';
import { humanize } from '../../web/console/format/words.ts';
import { reasonInWords } from '../../web/console/people/profile/reason-words.ts';

test.each([
  ['purchasedSkus', 'Purchased SKUs'],
  ['site.url', 'Site URL'],
  ['userId', 'User ID'],
  ['identity', 'Identity'],
])('%s is called "%s"', (name, words) => {
  expect(humanize(name)).toBe(words);
});

test.each([
  [
    'In "Lapsed": lastPurchase is less than "now-60d": yes, lastPurchase is 2026-06-28T04:20:38.648Z.',
    /^In "Lapsed": Last purchase is before 60 days ago\? Yes, it is Jun 28, 2026, 4:20\sAM\.$/,
  ],
  [
    'Not in "Big": totalSpent is at least 300: no, totalSpent is absent (0).',
    /^Not in "Big": Total spent is at least 300\? No, it is absent \(0\)\.$/,
  ],
  ['In "All": it holds everyone.', /^In "All": it holds everyone\.$/],
])("a reason is told in the builder's words: %s", (reason, words) => {
  expect(reasonInWords(reason)).toMatch(words);
});
