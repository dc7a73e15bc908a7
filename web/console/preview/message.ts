import type { Tactic, WidgetDetail } from '../../tag/widgets/detail.ts';

export interface MailMessage {
  readonly kind: 'mail';
  readonly html?: string | null;
  readonly text?: string | null;
  /** As in a mail program that is set to dark. */
  readonly isDark?: boolean;
  /** A picture of its top, with no scroll bar. */
  readonly isStill?: boolean;
}

/** What the console posts to the preview's frame. */
export type PreviewMessage =
  { readonly kind: 'widget'; readonly tactic: Tactic; readonly detail: WidgetDetail } | MailMessage;

export interface Box {
  readonly top: number;
  readonly left: number;
  readonly width: number;
  readonly height: number;
}

/** What the frame posts back whenever a mail's shape changes. */
export interface MailMeasures {
  readonly height: number;
  /** Where each block is, by its id. */
  readonly boxes: Readonly<Record<string, Box>>;
}
