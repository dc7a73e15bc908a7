import { expect, test } from 'vitest';
import { readLink, signLink } from '../../src/domain/content/link-token.ts';
import { linkUrl, withPixel } from '../../src/domain/content/tracking.ts';
import { finishLinks } from '../../src/domain/mail/links.ts';

const key = Buffer.from('a made-up key');
const subject = { profileId: 'p1', messageId: 'm1' };
const tracking = { ...subject, key, publicUrl: 'https://baton.example.com/' };
const click = {
  ...subject,
  kind: 'click',
  url: 'https://example.com/?to=ana@example.com',
} as const;

test('a token gives its claim back, and shows none of it', () => {
  const token = signLink(key, click);
  expect(readLink(key, token)).toEqual(click);
  expect(Buffer.from(token, 'base64url').toString()).not.toMatch(/example|click/);
});

test('links in mail that was already sent keep working', () => {
  expect(readLink(key, 'DFVrafmJf8yV-wJnHOdx1M2G_Lm0z3yc0GWgyLv84O7V3oyhOYzJQNU')).toEqual({
    ...subject,
    kind: 'unsubscribe',
  });
});

test('a token with any change, or under another key, is refused', () => {
  const token = signLink(key, click);
  const changed = [...token].map(
    (mark, at) => token.slice(0, at) + (mark === 'A' ? 'B' : 'A') + token.slice(at + 1),
  );

  for (const forged of [...changed, '', '!', token.slice(0, -4), `${token}AAAA`]) {
    expect(readLink(key, forged)).toBeUndefined();
  }
  expect(readLink(Buffer.from('another key'), token)).toBeUndefined();
});

test('rewrites web links alone, and puts the pixel inside the body', () => {
  const to = (url) => linkUrl(tracking, { kind: 'click', url });
  const untouched =
    `<a href="mailto:a@example.com"></a><a href="#top"></a><img src="https://example.com/i.png">` +
    `<!-- <a href="https://example.com/"> --><a href="${linkUrl(tracking, { kind: 'unsubscribe' })}"></a>`;
  const links = `<A id=a HREF = 'https://example.com/?a=1&amp;b=2' rel=x></A><a href=http://example.com/å>`;

  const { html } = finishLinks(`<body>${links}${untouched}</body>`, { ...tracking, tracking });
  expect(withPixel(html, tracking)).toBe(
    `<body><A id=a href="${to('https://example.com/?a=1&b=2')}" rel=x></A>` +
      `<a href="${to('http://example.com/%C3%A5')}">${untouched}` +
      `<img src="${linkUrl(tracking, { kind: 'open' })}" width="1" height="1" alt=""></body>`,
  );
});

test('a fragment gets the pixel at its end', () => {
  expect(withPixel('<p>Hi</p>', tracking)).toMatch(
    /^<p>Hi<\/p><img src="https:\/\/baton\.example\.com\/links\/open\/[\w-]+"/,
  );
});
