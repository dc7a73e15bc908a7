import type { AnyForm } from '../../forms/fields.ts';

export interface StepFieldsProps {
  id: string;
  /** The step's own part of the form. */
  form: AnyForm;
}
