import type { Tactic, WidgetDetail } from '../../tag/widgets/detail.ts';

/** What the console posts to the preview's frame. */
export type PreviewMessage =
  | { readonly kind: 'widget'; readonly tactic: Tactic; readonly detail: WidgetDetail }
  | { readonly kind: 'mail'; readonly html?: string; readonly text?: string };
