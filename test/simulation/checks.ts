// What must hold after every step.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { filesIn } from '../profiles/support.ts';
import { DAY } from '../sends/shop.ts';
import { checkJourneyMail, checkRuns } from './journey-checks.ts';
import { type Customer, KINDS, TOPICS } from './model.ts';
import { LURE, NOBODY, type World } from './world.ts';

function checkConfirmation({ baton }: World, customer: Customer, text: string) {
  const wrong = `Wrong mail: a confirmation to ${customer.email}`;
  expect(customer.isErased, wrong).toBe(false);
  expect(text, wrong).not.toMatch(new RegExp(`\\b${LURE}\\b`));
  expect(baton.clock.now() - customer.confirmationAt, wrong).toBeGreaterThanOrEqual(DAY);
  customer.confirmationAt = baton.clock.now();
}

function checkMail(world: World) {
  const { model, smtp } = world;
  for (const { recipient, text } of smtp.received.splice(0)) {
    // A browser may sign up someone who is new.
    if (recipient.endsWith(NOBODY)) continue;
    const customer = model.customers.find(({ email }) => email === recipient);
    expect(customer, `Wrong mail: ${recipient} is no customer`).toBeDefined();
    if (/^Subject: Confirm your subscription/m.test(text)) {
      checkConfirmation(world, customer, text);
      continue;
    }
    if (checkJourneyMail(world, customer, text)) continue;

    const [, slug, edition, name] = /^Subject: (\S+) edition-(\d+) for ?(.*)$/m.exec(text);
    const mail = model.mails.find((each) => each.slug === slug);
    const wrong = `Wrong mail: ${slug} to ${recipient}`;
    expect(model.objectionTo(mail, customer), wrong).toBeUndefined();
    expect([Number(edition), name], wrong).toEqual([mail.edition, customer.firstName]);
    expect(text, wrong).not.toMatch(new RegExp(`\\b${LURE}\\b`));
    customer.mailsReceived.add(slug);
  }
}

async function checkProfiles({ baton, model }: World) {
  const { profiles } = await baton.graphql('{ profiles(first: 1000) { nodes { fields } } }');
  const everyone = profiles.nodes.map(({ fields }) => fields);

  for (const customer of model.customers) {
    for (const kind of KINDS) {
      const fields = everyone.find((each) => each[kind] === customer[kind]);
      const { userId, email, firstName, plan, totalSpent = 0 } = fields ?? {};
      expect(
        fields && { userId, email, firstName, plan, totalSpent },
        `Wrong profile: ${customer[kind]}`,
      ).toEqual(customer.isErased ? undefined : customer.profileBy(kind));
    }

    const fields = everyone.find(({ email }) => email === customer.email);
    for (const topic of fields ? TOPICS : []) {
      const wants = fields[`consent.${topic}`] ?? topic !== 'offers';
      expect(wants, `Wrong profile: ${topic} of ${customer.email}`).toBe(customer.wants(topic));
    }
  }
}

/** Experiences of one weight come in a random order. */
async function pageOf(browser) {
  const page = await browser.page();
  page.experiences.sort((a, b) => a.experience_slug.localeCompare(b.experience_slug));
  return page;
}

async function checkPages({ twins }: World) {
  for (const { serial, victim, real, control } of twins) {
    if (victim.isErased) continue;
    const [page, controlPage] = await Promise.all([real, control].map(pageOf));
    expect(page, `Leak: stranger ${serial} learns of ${victim.mark}`).toEqual(controlPage);
  }
}

function checkDisk({ baton: { dataDir }, model }: World) {
  const erased = model.customers.filter(({ isErased }) => isErased);
  if (erased.length === 0) return;

  for (const name of filesIn(dataDir)) {
    const bytes = readFileSync(path.join(dataDir, name));
    const left = erased.map(({ mark }) => mark).filter((mark) => bytes.includes(mark));
    expect(left, `Not erased: values in ${name}`).toEqual([]);
  }
}

export async function checkAll(world: World) {
  checkMail(world);
  checkDisk(world);
  // Runs move only while jobs do.
  if (world.jobs !== 'IDLE') await checkRuns(world, world.jobs === 'SETTLED');
  world.jobs = 'IDLE';
  await checkProfiles(world);
  await checkPages(world);
}
