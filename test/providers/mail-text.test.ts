import { expect, test } from 'vitest';
import { composeMail } from '../../src/providers/mail.ts';
import { message } from './harness.ts';

const table = (...rows) => `<table>${rows.map((row) => `<tr>${row}</tr>`).join('')}</table>`;
const PRICES = table('<th>Item</th><th>Price</th>', '<td><b>Tea</b></td><td></td><td>4.50</td>');

test.each([
  [PRICES, 'Item Price\nTea 4.50'],
  [table(`<td><h1>Hi</h1></td><td>${PRICES}</td>`), 'Hi\n\nItem Price\nTea 4.50'],
  ['<a href="tel:1"><img src="a.png" alt="Call"></a><img alt="Logo">', 'Call [tel:1]'],
  ['<dl><dt>Tea</dt><dd>4.50</dd></dl>', 'Tea\n4.50'],
])('the text of %s keeps its parts apart', (html, text) => {
  const mail = composeMail(message({ subject: 'Hi', html }), { from: 'shop@example.com' });
  expect(mail.text).toBe(text);
});
