import { createContext, Fragment, type ReactNode, use, useState } from 'react';
import { useLocation } from 'react-router';

type Render = (close: () => void) => ReactNode;

const OpenDialog = createContext<(render: Render) => void>(() => {});

/** Opens an `EditorModal` or the like, which outlives the menu or row that asked for it. */
export const useDialog = () => use(OpenDialog);

export function Dialogs({ children }: { children: ReactNode }) {
  const { pathname } = useLocation();
  const [dialog, setDialog] = useState<{ render: Render; pathname: string; key: number }>();
  if (dialog && dialog.pathname !== pathname) setDialog(undefined);

  const open = (render: Render) =>
    setDialog((last) => ({ render, pathname, key: (last?.key ?? 0) + 1 }));
  return (
    <OpenDialog value={open}>
      {children}
      <Fragment key={dialog?.key}>{dialog?.render(() => setDialog(undefined))}</Fragment>
    </OpenDialog>
  );
}
