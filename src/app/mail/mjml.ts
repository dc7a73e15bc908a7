import { badInput } from '../../domain/common/refusal.ts';
import { MASK, type Masked } from '../../domain/content/pieces.ts';

const KEEPS_SPACES = /<(pre|textarea)\b|white-space:\s*pre/i;

/** Loaded at the first use, since it takes longer than the rest of a start. */
async function compiler() {
  const [{ default: compile }, { default: preset }] = await Promise.all([
    import('mjml-core'),
    import('mjml-preset-core'),
  ]);
  // With no fonts named, a mail links to no font service unless it asks to.
  const options = { presets: [preset], ignoreIncludes: true, fonts: {} };
  return (mjml: string) => compile.default(mjml, options);
}

/** HTML that still has the masks. It refuses MJML that would not show what it says. */
export async function htmlFromMjml(masked: Masked, field: string): Promise<string> {
  const refuse = (cause: string) => badInput(field, `The MJML cannot be used. ${cause}`);
  const compile = await compiler();
  const { html, errors } = await compile(masked.text).catch((error: Error) => {
    throw refuse(error.message);
  });

  // A value that Liquid fills in later cannot be judged yet.
  const error = errors.find(({ message }) => !MASK.test(message));
  if (error) throw refuse(`Line ${error.line}, <${error.tagName}>: ${error.message}`);

  const dropped = masked.missingFrom(html).find(({ kind }) => kind === 'tag');
  if (dropped) throw refuse(`It would drop ${dropped.text}. Put that inside <mj-raw>.`);

  // Indentation is half of what MJML writes, and counts toward Gmail's limit.
  return KEEPS_SPACES.test(html) ? html : html.replace(/[ \t]*\n[ \t\r\n]*/g, '\n');
}
