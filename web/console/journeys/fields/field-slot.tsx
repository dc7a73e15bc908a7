import { Input, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AnyForm } from '../../forms/fields.ts';

interface FieldSlotProps {
  form: AnyForm;
  path: string;
  children: ReactNode;
}

/** For a value that no single input holds: it takes the focus, and shows what is wrong with it. */
export function FieldSlot({ form, path, children }: FieldSlotProps) {
  const input: { error?: ReactNode; 'data-path'?: string } = form.getInputProps(path);
  return (
    <Stack gap={6} data-path={input['data-path']} tabIndex={-1} style={{ outline: 'none' }}>
      {children}
      {input.error && <Input.Error>{input.error}</Input.Error>}
    </Stack>
  );
}
