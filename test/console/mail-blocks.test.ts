import { Liquid } from 'liquidjs';
import { describe, expect, test } from 'vitest';
import { type Block, everyBlock } from '../../src/domain/mail/block.ts';

import { withoutBlanks } from '../../web/console/forms/fields.ts';
import { callValues, fieldValue, liquidFor } from '../../web/console/forms/personal/values.ts';
import { blockAt, moved, placeBeside, readBlocks } from '../../web/console/mail/editor/blocks.ts';
import {
  fitsRichText,
  fromEditorHtml,
  toEditorHtml,
} from '../../web/console/mail/editor/liquid-html.ts';

const divider = (id?: string) => ({ type: 'divider', id });
const MAIL = readBlocks([
  divider('a'),
  { type: 'columns', id: 'row', columns: [[divider('b'), divider('c')], []] },
  divider('d'),
]);
const shape = (blocks: Block[]): string =>
  blocks
    .map((each) => (each.type === 'columns' ? `[${each.columns.map(shape).join('|')}]` : each.id))
    .join('');

describe("the editor's blocks", () => {
  test('those that a program wrote get their defaults, and ids that differ', () => {
    const columns = { type: 'columns', columns: [[divider('x')], [{ type: 'spacer' }]] };
    const blocks = everyBlock(readBlocks([divider('x'), columns, divider('at-1')]));

    expect(new Set(blocks.map(({ id }) => id)).size).toBe(5);
    expect(blocks[3]).toMatchObject({ type: 'spacer', height: 24 });
  });

  test.each([
    ['a', 1, '[bc|]ad'],
    ['d', -1, 'ad[bc|]'],
    ['b', 1, 'a[cb|]d'],
    ['b', -1, 'ab[c|]d'],
    ['c', 1, 'a[b|]cd'],
  ] as const)('%s moves by %i to %s', (id, by, expected) => {
    const place = placeBeside(MAIL, id, by);
    expect(place && shape(moved(MAIL, id, place))).toBe(expected);
  });

  test('a refusal leads to the block that it names', () => {
    expect(blockAt(MAIL, 'vehicle.detail.blocks.1.columns.0.1.url')?.id).toBe('c');
    expect(blockAt(MAIL, 'vehicle.detail.subject')).toBeUndefined();
  });

  test('they are saved with their columns, and with a label that was emptied', () => {
    const blocks = [...MAIL, { type: 'lines', totalLabel: '' }];
    expect(withoutBlanks({ blocks, preheader: '' })).toEqual({ blocks });
  });
});

describe('Liquid in rich text', () => {
  test.each([
    `<p>{% if netSpent > 100 and a < b %}Thanks{% endif %} &amp; {{ a | default: "R&D }} <b>" }}</p>`,
    `<p><a href="https://shop.example/?a=1&amp;b={{ city | default: "x>y" }}">{{ city }}</a></p>`,
  ])('%s is hidden from the HTML parser, and comes back as it was', (html) => {
    const inEditor = toEditorHtml(html);
    expect(inEditor).not.toMatch(/ > | < |<b>|x>y|default: "/);
    expect(fromEditorHtml(inEditor)).toBe(html);
    expect(fitsRichText(html)).toBe(true);
  });

  test.each([
    '<p style="color: red">Hi</p>',
    '<table><tr><td>Hi</td></tr></table>',
    '<ul>{% for a in b %}<li>{{ a }}</li>{% endfor %}</ul>',
    '{% if a %}<p>Hi</p>{% endif %}',
  ])('%s is more than it can hold', (html) => {
    expect(fitsRichText(html)).toBe(false);
  });
});

test('a picked value gives Liquid that works, whatever its name and its fallback', () => {
  const render = (liquid: string, scope: object) => new Liquid().parseAndRenderSync(liquid, scope);
  const fallback = `it's "5" \\ }}`;
  const size = liquidFor(fieldValue({ name: 'shoe size', type: 'TEXT' }), fallback);
  const data = { order: { 'ship-to': 'Oslo' }, lines: [] };

  expect(render(size, { profile: { 'shoe size': 42 } })).toBe('42');
  expect(render(size, {})).toBe(fallback);
  expect(callValues(data).map((value) => render(liquidFor(value, ''), { data }))).toEqual(['Oslo']);
});
