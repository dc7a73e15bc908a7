import { Button, Code, CopyButton } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Check, Copy } from 'lucide-react';
import { Refusal } from '../api/refusal.ts';
import { Section } from '../ui/section.tsx';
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
      <Loaded query={query}>
        {(snippet) => (
          <>
            <Code
              block
              tabIndex={0}
              aria-label="Tag snippet"
              role="region"
              style={{ userSelect: 'all' }}
            >
              {snippet}
            </Code>
            {/* Browsers offer the clipboard only over TLS or on this machine. */}
            {isSecureContext && (
              <CopyButton value={snippet}>
                {({ copied, copy }) => (
                  <Button
                    variant="default"
                    w="fit-content"
                    leftSection={copied ? <Check size={16} /> : <Copy size={16} />}
                    onClick={copy}
                  >
                    {copied ? 'Copied' : 'Copy the snippet'}
                  </Button>
                )}
              </CopyButton>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
