export type Tactic =
  'CAPTURE_LEADS' | 'PRESENT_MESSAGE' | 'TARGET_URL' | 'RECOMMEND_CONTENT' | 'SITE_GATE';

export const LAYOUTS = ['modal', 'slideout', 'bar', 'inline'] as const;
export type Layout = (typeof LAYOUTS)[number];

export interface FormField {
  /** `email` identifies the person. Any other name is a profile field. */
  name: string;
  label?: string;
  type?: 'text' | 'email' | 'tel' | 'number' | 'date' | 'textarea';
  /** Makes it a choice among these. */
  options?: string[];
  placeholder?: string;
  required?: boolean;
}

export interface Item {
  title?: string;
  description?: string;
  /** Shown where there is no description. */
  category?: string;
  url?: string;
  image?: string;
}

export interface Theme {
  accent?: string;
  accentText?: string;
  background?: string;
  text?: string;
  /** In pixels. */
  radius?: number;
  font?: string;
}

/** Every condition that is given has to hold. */
export interface Trigger {
  delaySeconds?: number;
  scrollPercent?: number;
  exitIntent?: boolean;
}

export interface Frequency {
  oncePerVisit?: boolean;
  daysAfterDismiss?: number;
  /** For good, unless given. */
  daysAfterSubmit?: number;
}

/** The `detail` of a web experience. It is stored, so its shape only grows. */
export interface WidgetDetail {
  /** Any other layout is left for the page to show. */
  layout?: Layout | (string & {});
  position?: 'bottom-right' | 'bottom-left' | 'top' | 'bottom';
  /** Where an inline widget goes. */
  selector?: string;

  headline?: string;
  body?: string;
  image?: string;
  imageAlt?: string;
  buttonLabel?: string;
  url?: string;
  dismissLabel?: string;
  /** What a screen reader calls the ✕. */
  closeLabel?: string;

  fields?: FormField[];
  consent?: { label: string; required?: boolean };
  /** A box for each topic, by its slug. */
  topics?: { topic: string; label?: string }[];
  /** A box that says yes to texts, at the number in the form. */
  smsConsent?: { label: string };
  thanks?: string;
  items?: Item[];
  /** The server adds recommended items up to this many. */
  itemCount?: number;
  strategy?: 'personal' | 'bestsellers' | 'boughtTogether';
  convertOn?: 'click' | 'submit' | 'never';

  theme?: Theme;
  trigger?: Trigger;
  frequency?: Frequency;
}

export type Outcome = 'click' | 'dismiss' | 'submit';

/** Nothing, if the detail is not meant for a widget. */
export function layoutOf(tactic: Tactic, detail: WidgetDetail): Layout | undefined {
  const layout = LAYOUTS.find((each) => each === (detail.layout ?? 'modal'));
  if (!layout || !(detail.headline || detail.body)) return undefined;
  return tactic === 'SITE_GATE' ? 'modal' : layout;
}
