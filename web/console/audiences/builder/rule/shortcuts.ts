// Rules that people search for by words which are in no field's name.
import { Cake, Trophy } from 'lucide-react';

export const SHORTCUTS = [
  {
    icon: Cake,
    title: 'Has a birthday soon',
    detail: 'Today, or within so many days',
    words: 'birthdays anniversary date of birth',
    start: { field: 'birthDate', operator: 'ANNIVERSARY' },
  },
  {
    icon: Trophy,
    title: 'Is among the top spenders',
    detail: 'Such as the top 10%. Any number or date has a top and a bottom share',
    words: 'best customers vip bottom share percentile 10%',
    start: { field: 'netSpent', operator: 'TOP_PERCENT' },
  },
] as const;
