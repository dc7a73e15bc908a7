// What every page behind a mail's link is set in. It has no script.
import { escapeHtml } from '../../domain/content/escape.ts';
import { type Brand, FONTS } from '../../domain/mail/brand.ts';
import { DARK, paletteOf } from '../../domain/mail/palette.ts';
import { isPicturePath } from '../../domain/mail/picture-path.ts';

export interface Page {
  readonly language?: string;
  /** Plain text. */
  readonly title: string;
  /** HTML. */
  readonly body: string;
}

function styleOf(brand: Brand): string {
  const palette = paletteOf(brand);
  return `
:root { --page: ${palette.page}; --card: ${palette.card}; --text: ${palette.text};
  --quiet: ${palette.quiet}; --line: ${palette.line}; --link: ${palette.link};
  --on-page: ${palette.onPage}; --quiet-on-page: ${palette.quietOnPage}; }
@media (prefers-color-scheme: dark) {
  :root { --card: ${DARK.card}; --text: ${DARK.text}; --quiet: ${DARK.quiet};
    --line: ${DARK.line}; --link: ${palette.linkInDark}; }
}
* { box-sizing: border-box; }
body { margin: 0; padding: 2rem 1rem; background: var(--page); color: var(--on-page);
  font: 1rem/1.5 ${FONTS[brand.font]}; overflow-wrap: anywhere; }
header, footer { text-align: center; }
header { font-size: 1.25rem; font-weight: 700; }
header img { max-width: 200px; max-height: 64px; }
footer { color: var(--quiet-on-page); font-size: 0.8125rem; }
main { max-width: 32rem; margin: 1.5rem auto; padding: clamp(1.25rem, 5vw, 2rem);
  border-radius: 12px; background: var(--card); color: var(--text); }
h1 { margin: 0 0 0.75rem; font-size: 1.5rem; line-height: 1.25; }
h2 { margin: 0 0 0.75rem; font-size: 1.0625rem; }
p, ul { margin: 0 0 1rem; }
main > :last-child { margin-bottom: 0; }
section { margin-top: 1.5rem; padding-top: 1.5rem; border-top: 1px solid var(--line); }
[role=status] { padding: 0.75rem 1rem; border-inline-start: 4px solid var(--link);
  background: color-mix(in srgb, var(--link) 10%, transparent); }
label { display: flex; gap: 0.75rem; margin-bottom: 1rem; cursor: pointer; }
input { flex: none; width: 1.25rem; height: 1.25rem; margin: 0.125rem 0 0; accent-color: var(--link); }
small { display: block; color: var(--quiet); font-size: 0.875rem; }
.buttons { display: flex; flex-wrap: wrap; gap: 0.5rem; }
button { min-height: 2.75rem; padding: 0.5rem 1rem; border: 1px solid var(--link); border-radius: 6px;
  background: none; color: var(--link); font: inherit; font-weight: 600; cursor: pointer; }
button.main { background: ${palette.button}; color: ${palette.onButton}; }`;
}

export function framed(brand: Brand, publicUrl: string, { language = 'en', title, body }: Page) {
  const name = escapeHtml(brand.name ?? '');
  const logo =
    brand.logo && isPicturePath(brand.logo)
      ? publicUrl.replace(/\/$/, '') + brand.logo
      : brand.logo;
  const sender = [brand.name, ...(brand.postalAddress?.split(/\s*\n\s*/) ?? [])].filter(Boolean);

  return `<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${styleOf(brand)}</style>
<header>${logo ? `<img src="${escapeHtml(logo)}" alt="${name}">` : name}</header>
<main dir="auto"><h1>${escapeHtml(title)}</h1>
${body}</main>
<footer>${escapeHtml(sender.join(', '))}</footer>
</html>`;
}
