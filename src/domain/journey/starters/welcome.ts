import { literal } from '../../content/pieces.ts';
import { button, mailStep } from './mail.ts';
import { days, type Starter } from './starter.ts';

export const WELCOME: Starter<'signedUp'> = {
  id: 'welcome',
  name: 'Welcome series',
  description:
    'Greets each new subscriber, and follows up by whether they opened that mail. ' +
    'A purchase ends it.',
  needs: 'A form with a consent box, or a "register" event, with an email address.',

  // A sign-up comes as several kinds of event, and only an audience can take them all.
  audiences: {
    signedUp: {
      name: 'Signed up',
      description: 'Said yes to email, or registered without saying no.',
      filter: `FILTER AND (
        EXISTS email,
        OR (consent.email = true, AND (events.register >= 1, consent.email != false))
      )`,
    },
  },

  define(shop, { signedUp }) {
    const welcome = mailStep(shop, 'welcome', 'Welcome', {
      subject: `Welcome to ${literal(shop.name)}`,
      heading: 'Thank you for signing up',
      text: 'We are glad to have you. We will write when there is something worth your time.',
      blocks: [button(shop, 'Have a look around')],
    });
    const firstOrder = mailStep(shop, 'first_order', 'Invite a first order', {
      subject: 'Found something you like?',
      heading: 'Ready when you are',
      text: 'If something has caught your eye, now is a good time for your first order.',
      blocks: [button(shop, 'Visit the shop')],
    });
    const secondTry = mailStep(shop, 'second_try', 'Say hello again', {
      subject: `In case you missed it: hello from ${literal(shop.name)}`,
      heading: 'Hello again',
      text: 'You signed up a few days ago, and we wanted to say thank you. Come and see what we have.',
      blocks: [button(shop, 'Have a look around')],
    });

    return {
      trigger: { audience: signedUp },
      exitOn: [{ event: 'purchase' }],
      steps: [
        welcome,
        {
          id: 'is_customer',
          name: 'Already a customer?',
          branch: {
            cases: [
              {
                person: { filter: 'FILTER purchaseCount >= 1' },
                steps: [{ id: 'customer', name: 'Nothing more to say', exit: true }],
              },
            ],
          },
        },
        {
          id: 'opened',
          name: 'Opened the welcome?',
          waitFor: {
            match: { event: 'open', step: welcome.id },
            seconds: days(3),
            // biome-ignore lint/suspicious/noThenProperty: It is the API's name for this path.
            then: [{ id: 'pause', name: 'Let it sink in', wait: { seconds: days(2) } }, firstOrder],
            otherwise: [secondTry],
          },
        },
      ],
    };
  },
};
