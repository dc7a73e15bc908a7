import { Button, Code, CopyButton } from '@mantine/core';
import { Check, Copy } from 'lucide-react';

/** Code to paste elsewhere. */
export function Snippet({ label, code }: { label: string; code: string }) {
  return (
    <>
      <Code block tabIndex={0} aria-label={label} role="region" style={{ userSelect: 'all' }}>
        {code}
      </Code>
      {/* Browsers offer the clipboard only over TLS or on this machine. */}
      {isSecureContext && (
        <CopyButton value={code}>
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
  );
}
