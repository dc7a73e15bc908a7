import { createRequire } from 'node:module';
import { badInput, limitExceeded } from '../../domain/common/refusal.ts';
import { TEMPLATE_CHARACTERS_MAX } from '../../domain/content/liquid.ts';
import { MASK, type Masked } from '../../domain/content/pieces.ts';

const KEEPS_SPACES = /<(pre|textarea)\b|white-space:\s*pre/i;

const require = createRequire(import.meta.url);

/** MJML is loaded at its first use, so that a start does not wait for it. */
function compile(mjml: string) {
  const core: typeof import('mjml-core') = require('mjml-core');
  // With no fonts named, a mail links to no font service unless it asks to.
  const options = { presets: [require('mjml-preset-core')], ignoreIncludes: true, fonts: {} };
  return core.default(mjml, options);
}

/** HTML that still has the masks. It refuses MJML that would not show what it says. */
export async function htmlFromMjml(masked: Masked, field: string): Promise<string> {
  const refuse = (cause: string) => badInput(field, `The MJML cannot be used. ${cause}`);
  const { html, errors } = await compile(masked.text).catch((error: Error) => {
    throw refuse(error.message);
  });

  // A value that Liquid fills in later cannot be judged yet.
  const error = errors.find(({ message }) => !MASK.test(message));
  if (error) throw refuse(`Line ${error.line}, <${error.tagName}>: ${error.message}`);

  const dropped = masked.missingFrom(html).find(({ kind }) => kind === 'tag');
  if (dropped) throw refuse(`It would drop ${dropped.text}. Put that inside <mj-raw>.`);

  // Indentation is half of what MJML writes, and counts toward Gmail's limit.
  const compact = KEEPS_SPACES.test(html) ? html : html.replace(/\n[ \t\r\n]+/g, '\n');
  if (compact.length <= TEMPLATE_CHARACTERS_MAX) return compact;
  const message = `The mail comes to over ${TEMPLATE_CHARACTERS_MAX} characters of HTML.`;
  throw limitExceeded('templateOutput', message, field);
}
