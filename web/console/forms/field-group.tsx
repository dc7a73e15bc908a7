import { Fieldset, Input } from '@mantine/core';
import type { ReactNode } from 'react';

interface FieldGroupProps {
  label: string;
  description?: ReactNode;
  children: ReactNode;
}

/** Several inputs under one label. */
export function FieldGroup({ label, description, children }: FieldGroupProps) {
  return (
    <Fieldset variant="unstyled" aria-label={label}>
      <Input.Label labelElement="div">{label}</Input.Label>
      {children}
      {description && <Input.Description mt={5}>{description}</Input.Description>}
    </Fieldset>
  );
}
