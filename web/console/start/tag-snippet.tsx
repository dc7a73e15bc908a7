import { useQuery } from '@tanstack/react-query';
import { Refusal } from '../api/refusal.ts';
import { Section } from '../ui/section.tsx';
import { Snippet } from '../ui/snippet.tsx';
import { Loaded } from '../ui/states.tsx';

async function fetchSnippet(): Promise<string> {
  const response = await fetch('/tag/loader.js').catch(() => undefined);
  if (!response?.ok) throw new Refusal('', { code: 'UNREACHABLE' });

  return [
    '<script>',
    (await response.text()).trim(),
    `jstag.init({ src: '${location.origin}/tag.js' });`,
    'jstag.pageView();',
    '</script>',
  ].join('\n');
}

export function TagSnippet() {
  const query = useQuery({ queryKey: ['tag snippet'], queryFn: fetchSnippet });

  return (
    <Section title="Add the tag to your site" description="Paste this into the head of every page.">
      <Loaded query={query}>{(snippet) => <Snippet label="Tag snippet" code={snippet} />}</Loaded>
    </Section>
  );
}
