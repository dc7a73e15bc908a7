import { createContext } from 'react';
import type { PersonalValue } from './values.ts';

/** What is known of the message that the texts inside belong to. */
export interface MessageScope {
  /** Who may get it. */
  readonly audience?: string | null;
  readonly journey?: string;
  readonly transactional?: boolean;
  /** What stands in for a call's data. */
  readonly data?: object;
  /** What its trigger or its call adds to the person's fields. */
  readonly values?: readonly PersonalValue[];
  /** It can only be looked at, whatever the user's role. */
  readonly isFixed?: boolean;
}

export const MessageScope = createContext<MessageScope>({});
