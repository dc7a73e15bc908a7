import { Modal, type ModalProps } from '@mantine/core';
import { useModals } from '@mantine/modals';
import { useEffect, useState } from 'react';
import { EditorForm, type EditorFormProps } from './editor-form.tsx';
import { confirmDiscard } from './unsaved.tsx';

interface EditorModalProps extends Omit<EditorFormProps, 'onCancel'> {
  title: string;
  size?: ModalProps['size'];
  onClose(): void;
}

/** A form in a dialog. Render it only while it is open, so that each opening starts afresh. */
export function EditorModal({ title, size = 'lg', onClose, ...formProps }: EditorModalProps) {
  const isAsking = useModals().modals.length > 0;
  useReturnFocus();

  async function close() {
    if (!formProps.editor.isDirty || (await confirmDiscard())) onClose();
  }

  return (
    <Modal opened title={title} size={size} onClose={close} closeOnEscape={!isAsking}>
      <EditorForm {...formProps} onCancel={close} />
    </Modal>
  );
}

/** Mantine does this for a dialog that closes, but not for one that is taken away. */
export function useReturnFocus(): void {
  const [opener] = useState(document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus({ preventScroll: true }), [opener]);
}
