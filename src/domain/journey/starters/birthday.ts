import { button, mailStep } from './mail.ts';
import type { Starter } from './starter.ts';

export const BIRTHDAY: Starter = {
  id: 'birthday',
  name: 'Birthday',
  description: "Sends good wishes each year, at nine in the person's own morning.",
  needs: '"profile.birthDate", with or without the year, and a "timezone".',

  define: (shop) => ({
    trigger: { date: { field: 'birthDate', yearly: true, at: '09:00' } },
    steps: [
      mailStep(shop, 'wishes', 'Birthday wishes', {
        subject: 'Happy birthday{% if firstName != blank %}, {{ firstName }}{% endif %}!',
        heading: 'Happy birthday!',
        text: 'All of us wish you a wonderful day, and a good year ahead.',
        blocks: [button(shop, 'Treat yourself')],
      }),
    ],
  }),
};
