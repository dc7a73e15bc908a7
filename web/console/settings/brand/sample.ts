import { escapeHtml } from '../../../../src/domain/content/escape.ts';
import { type Brand, FONTS } from '../../../../src/domain/mail/brand.ts';
import { paletteOf } from '../../../../src/domain/mail/palette.ts';

/** A small mail in a brand that is not saved yet, with the colours that a real one would get. */
export function sampleOf(brand: Brand): string {
  const { page, card, text, link, button, onButton, onPage, quietOnPage } = paletteOf(brand);
  const name = escapeHtml(brand.name ?? '');
  const logo = brand.logo
    ? `<img src="${escapeHtml(brand.logo)}" alt="${name}" width="160">`
    : name;
  const sender = [brand.name, ...(brand.postalAddress?.split(/\s*\n\s*/) ?? [])].filter(Boolean);

  return `
    <style>
      body { margin: 0 20px; background: ${page}; font: 16px/1.55 ${FONTS[brand.font]} }
      header { padding: 22px; color: ${onPage}; font-size: 22px; font-weight: bold; text-align: center }
      main { padding: 28px 40px 36px; border-radius: 10px; background: ${card}; color: ${text} }
      h1 { margin: 0; font-size: 28px; line-height: 1.25 }
      u { color: ${link} }
      b { display: table; margin: 24px auto 0; padding: 12px 28px; border-radius: 8px }
      b { background: ${button}; color: ${onButton} }
      footer { padding: 22px; color: ${quietOnPage}; font-size: 13px; text-align: center }
    </style>
    <header>${logo}</header>
    <main>
      <h1>This is a heading</h1>
      <p>Your words will look like this, and <u>a link</u> like that.</p>
      <b>A button</b>
    </main>
    <footer>${escapeHtml(sender.join(', '))}<br>Unsubscribe · View in browser</footer>`;
}
