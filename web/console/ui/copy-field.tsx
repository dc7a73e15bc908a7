import { Button, CopyButton, TextInput, type TextInputProps } from '@mantine/core';

/** A value to take elsewhere. */
export function CopyField({ value, ...props }: TextInputProps & { value: string }) {
  return (
    <TextInput
      {...props}
      value={value}
      readOnly
      onFocus={({ target }) => target.select()}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: 13 } }}
      rightSectionWidth={76}
      rightSection={
        // Browsers offer the clipboard only over TLS or on this machine.
        isSecureContext && (
          <CopyButton value={value}>
            {({ copied, copy }) => (
              <Button variant="light" size="compact-xs" onClick={copy}>
                {copied ? 'Copied' : 'Copy'}
              </Button>
            )}
          </CopyButton>
        )
      }
    />
  );
}
