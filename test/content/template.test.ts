import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkDetailTemplates, renderDetail } from '../../src/domain/content/detail.ts';
import { replaceLinks } from '../../src/domain/content/html-links.ts';
import { profileScope } from '../../src/domain/content/scope.ts';
import { renderTemplate } from '../../src/domain/content/template.ts';

const now = Date.parse('2027-03-01T02:00:00Z');

function render(destination, source, scope = {}, timeZone?) {
  return renderTemplate({ source, destination, field: 'body' }, { scope, now, timeZone });
}

test.each([
  ['html', '<b>{{ v }}</b>', '<i>"&', '<b>&lt;i&gt;&quot;&amp;</b>'],
  ['html', '{{ v | escape }}', '<', '&lt;'],
  ['html', '{% echo v %}{% cycle v %}{% liquid echo v %}', '<', '&lt;&lt;&lt;'],
  ['html', '{{ v | raw }}', '<i>', '<i>'],
  ['html', '<p title={{ v }}>', 'a onclick=b', '<p title=a onclick&#61;b>'],
  ['html', '<a href="{{ v }}" id=a>', ' Java\tScript:go()', '<a href="" id=a>'],
  ['html', '<a href="{{ v }}">', 'https://example.com/a', '<a href="https://example.com/a">'],
  ['text', '{{ v }}', '<{{ v }}>', '<{{ v }}>'],
  ['header', 'Hi {{ v | raw }}', 'A\r\nBcc: b', 'Hi A Bcc: b'],
  ['url', 'https://example.com/?q={{ v }}', 'a&b=/', 'https://example.com/?q=a%26b%3D%2F'],
  ['url', '/?q={{ v | url_encode }}', '&', '/?q=%26'],
  ['url', '{{ v }}', 'https://example.com/?a=1', 'https://example.com/?a=1'],
  ['url', '{{ v }}', 'javascript:go()', ''],
  ['url', 'whatsapp://send?text={{ v }}', 'a b', 'whatsapp://send?text=a%20b'],
  ['url', '{{ v }}', 'whatsapp://send', ''],
  ['json', '{"a":"{{ v }}","b":{{ v | json }}}', '"', '{"a":"\\"","b":"\\""}'],
])('%s: %s with %j', (destination, source, v, expected) => {
  expect(render(destination, source, { v })).toBe(expected);
});

const hrefsIn = (html) => {
  const links: string[] = [];
  replaceLinks(html, ({ url }) => void links.push(url));
  return links;
};

test.each([
  '<a href="https://example.com/?v={{ v }}&z=1">',
  "<A title='a > b' HREF = '/?v={{ v }}&amp;z=1'>",
  '<img src=/?v={{ v }}&z=1>',
  '<a href="{{ site }}/find?v={{ v }}&z=1">',
  '<a href="{{ page }}&v={{ v }}&z=1">',
  '<a href="/?v={{ v | url_encode }}&z=1">',
  '<a href="/?v={{ v | escape }}&z=1">',
  '<a href="/?v={{ v | url_encode | escape }}&z=1">',
  '<a href="/?v={{ v | url_encode | replace: "+", "%20" }}&z=1">',
  '<a href="/?v={{ v | url_encode | url_decode }}&z=1">',
  '<a href="/?v={% echo v %}&z=1">',
  '{% for i in (1..1) %}<a href="{% if no %}{{ site }}{% else %}/?v={{ v }}{% endif %}&z=1">{% endfor %}',
  '{% assign e = v | url_encode %}<a href="/?v={{ e }}&z=1">',
  '{% assign e = v | url_encode | prepend: "v=" %}<a href="/?{{ e }}&z=1">',
  '{% capture e %}{{ v | url_encode }}{% endcapture %}<a href="/?v={{ e }}&z=1">',
  '{% capture a %}<a href="/?v={{ v }}&z=1">{% endcapture %}{{ a | raw }}',
])('any value arrives through %s', (source) => {
  const scope = { site: 'https://example.com', page: 'https://example.com/?a=b' };
  const property = fc.property(fc.string({ unit: 'binary' }), (v) => {
    const [link] = hrefsIn(render('html', source, { ...scope, v }));
    const query = new URL(link, 'https://example.com').searchParams;
    expect([query.get('v'), query.get('z')]).toEqual([v, '1']);
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 20,
    examples: [['a+b@x.example'], ['R&D #2'], ["%20'"]],
  });
});

test.each([
  ['{% if no %}https://a.example/{% else %}{{ v }}{% endif %}', '/b?c=1&d', '/b?c=1&d'],
  ['https://a.example{{ v }}', '/b?c=1', 'https://a.example/b?c=1'],
  ['/tags/{{ v }}', 'tea/No #2? 5%', '/tags/tea/No%20%232%3F%205%25'],
  ['/{{ v }}', 'caf%C3%A9.png', '/caf%C3%A9.png'],
  ['/sale{{ v }}', '?from=mail&a=1', '/sale?from=mail&a=1'],
  ['/sale?{{ v | raw }}', 'from=mail&a=1', '/sale?from=mail&a=1'],
  ['/#{{ v }}', 'a&b', '/#a%26b'],
  ['mailto:{{ v }}', 'a+b@x.example?bcc=c', 'mailto:a+b@x.example%3Fbcc=c'],
  ['whatsapp://send?text={{ v }}', 'R&D', 'whatsapp://send?text=R%26D'],
  ['{% if v %}webcal://a.example/c.ics{% endif %}', 1, 'webcal://a.example/c.ics'],
  ['{{ v }}', 'whatsapp://send', ''],
  ['{{ v | raw }}', 'ms-msdt:x', ''],
  ['web{{ v }}', 'cal://a.example', ''],
  ['javascript:go()', '', ''],
  ['data:text/html,{{ v }}', 'a', ''],
])('the link %s with %j', (link, v, expected) => {
  expect(hrefsIn(render('html', `<a href="${link}">`, { v }))).toEqual([expected]);
});

test.each([
  ['See https://a.example/?q={{ v }} now', 'See https://a.example/?q=R%26D%20%232 now'],
  ['https://a.example/tags/{{ v }}', 'https://a.example/tags/R&D%20%232'],
  ['https://a.example/?q={{ v | url_encode }}', 'https://a.example/?q=R%26D+%232'],
  [
    '{% assign e = v | url_encode %}https://a.example/?q={{ e }}',
    'https://a.example/?q=R%26D+%232',
  ],
  ['https://a.example/?q={{ v | raw }}', 'https://a.example/?q=R&D #2'],
  ['https://a.example/?q=1\n{{ v }}', 'https://a.example/?q=1\nR&D #2'],
  ['{% capture c %}<{{ v }}>{% endcapture %}{{ c }} {{ v | escape }}', '<R&D #2> R&amp;D #2'],
])('in plain text, %j', (source, expected) => {
  expect(render('text', source, { v: 'R&D #2' })).toBe(expected);
});

test('outside a link, an encoded or escaped value is text like any other', () => {
  const source =
    '<a href="/" title="{{ v }}">href="/?{{ v }}"</a>{% assign e = v | url_encode %}' +
    '{% if e == "a+%3C" %}{{ e.size }} {{ e | size }}{% endif %} {{ v | escape | append: v }}';
  expect(render('html', source, { v: 'a <' })).toBe(
    '<a href="/" title="a &lt;">href="/?a &lt;"</a>5 5 a &amp;lt;a &lt;',
  );
});

test('any text comes back whole from JSON and from a query', () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (v) => {
    expect(JSON.parse(render('json', '"{{ v }}"', { v }))).toBe(v);
    expect(
      new URL(render('url', 'https://example.com/?v={{ v }}', { v })).searchParams.get('v'),
    ).toBe(v);
  });
  fc.assert(property, { seed: 1 });
});

test('reads every kind of field, and nothing from a prototype', () => {
  const scope = profileScope([
    ['firstName', 'Ana'],
    ['subscription.endDate', new Date(now)],
    ['skus', new Set(['a', 'b'])],
    ['events', new Map([['view', 3]])],
    ['__proto__.polluted', 'data'],
  ]);
  const source =
    '{{ profile.firstName }}|{{ subscription.endDate }}|{{ skus }}|{{ events.view }}|' +
    '{{ city | default: "here" }}|{{ firstName.constructor }}{{ polluted }}';

  expect(render('text', source, scope)).toBe('Ana|2027-03-01T02:00:00.000Z|a, b|3|here|');
  expect({}).not.toHaveProperty('polluted');
});

test('the time is the one passed in, in the given zone', () => {
  const source =
    '{{ "now" | date: "%F %R" }} {{ now | date: "%d" }} {{ "today" | date_to_string }}';
  expect(render('text', source, {}, 'America/New_York')).toBe('2027-02-28 21:00 28 01 Mar 2027');
});

test.each([
  '{% include "package.json" %}',
  '{% render "package.json" %}',
  '{% layout "package.json" %}',
  '{% liquid include "package.json" %}',
  '{{ a | sample }}',
  '{{ a | upcaes }}',
  '{% if a %}',
  '{{ a',
])('refuses %s, naming where it is', (label) => {
  const facts = { code: 'BAD_USER_INPUT', field: 'detail.buttons.0.label' };
  expect(() => checkDetailTemplates({ buttons: [{ label }] })).toThrow(
    expect.objectContaining({ facts }),
  );
});

test.each([
  ['a huge range', '{% for i in (1..999999999) %}{% endfor %}'],
  [
    'nested loops',
    '{% assign r = (1..9999) %}{% for a in r %}{% for b in r %}{% for c in r %}{% endfor %}{% endfor %}{% endfor %}',
  ],
  [
    'doubling',
    '{% assign a = "x" %}{% for i in (1..40) %}{% capture a %}{{ a | raw }}{{ a | raw }}{% endcapture %}{% endfor %}',
  ],
  ['a long output', `{% for i in (1..2000) %}${'x'.repeat(1_000)}{% endfor %}`],
  ['a long source', `{{ a }}${'x'.repeat(500_000)}`],
])('stops %s', (_name, source) => {
  const facts = expect.objectContaining({ code: 'LIMIT_EXCEEDED' });
  expect(() => render('text', source)).toThrow(expect.objectContaining({ facts }));
});

test("renders each string of a detail for its key's destination", () => {
  const detail = {
    subject: '{{ v }}',
    html: '{{ v }}',
    count: 2,
    cards: [{ title: '{{ v }}', imageUrl: '/{{ v }}' }],
  };

  expect(renderDetail(detail, { scope: { v: '<\n"' }, now })).toEqual({
    subject: '< "',
    html: '&lt;\n&quot;',
    count: 2,
    cards: [{ title: '<\n"', imageUrl: '/%3C%0A%22' }],
  });
});
