import { type BatonOptions, startBaton, WRITE_KEY } from '../support/baton.ts';
import { mailpitSettings, mailsTo } from '../support/providers/mailpit.ts';

export const FROM_STARTER = `mutation ($starter: ID!, $answers: StarterAnswersInput) {
  journey: createJourneyFromStarter(starter: $starter, answers: $answers) {
    id status problems { severity code } steps
  }
}`;

const product = (sku: string, name: string, price: number) => ({
  sku,
  name,
  price,
  url: `https://tea.example/products/${sku}`,
  image: `https://tea.example/pictures/${sku}.png`,
});

const PRODUCTS = [
  product('sencha', 'Sencha', 12.5),
  product('pot', 'Iron teapot', 64),
  product('cup', 'Stoneware cup', 9),
];

/** A shop that mails through Mailpit, and whose settings leave a starter nothing to ask. */
export async function teaHouse(options?: BatonOptions) {
  const baton = await startBaton({ ...options, env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
  await baton.createConnection('smtp', { ...mailpitSettings(), fromName: 'Tea House' });
  await baton.graphql(
    `mutation ($products: [JSON!]!) {
      updateSettings(input: { currency: "EUR", sites: ["tea.example"] }) { version }
      upsertProducts(products: $products) { accepted }
    }`,
    { products: PRODUCTS },
  );
  return baton;
}

/** That shop, with one starter published as it came. */
export async function runningStarter(starter: string, answers?: object) {
  const baton = await teaHouse();
  const { id } = (await baton.graphql(FROM_STARTER, { starter, answers })).journey;
  await baton.graphql(`mutation { publishJourney(id: "${id}") { id } }`);
  await baton.runJobs();

  return {
    baton,
    async happen(...events: object[]) {
      const { rejected } = await baton.track(...events);
      if (rejected.length > 0) throw new Error(rejected[0].reason);
      await baton.runJobs();
    },
    /** As the tag does, with the public key. */
    async inBrowser(event: object) {
      const body = JSON.stringify(event);
      await baton.withKey(WRITE_KEY).fetch('/collect/json/default', { method: 'POST', body });
      await baton.runJobs();
    },
    async imported(...events: object[]) {
      const started = await baton.graphql(
        'mutation { startImport(input: { name: "a.csv" }) { id } }',
      );
      await baton.graphql(
        `mutation ($id: ID!, $events: [JSON!]!) {
          importEvents(id: $id, events: $events) { accepted }
          finishImport(id: $id) { id }
        }`,
        { id: started.startImport.id, events },
      );
      await baton.runJobs();
    },
    pass: (ms: number) => baton.runJobs(ms),
    passTo: (iso: string) => baton.runJobs(Date.parse(iso) - baton.clock.now()),
    read: async (fields: string) =>
      (await baton.graphql(`{ journey(id: "${id}") { ${fields} } }`)).journey,
  };
}

export const subjectsTo = async (email: string) =>
  (await mailsTo(email)).map(({ Subject }) => Subject);

/** Where the link with this text takes a reader, past the click's tracking and without UTM tags. */
export async function targetOf({ HTML }: { HTML: string }, text: string) {
  const [, href] = new RegExp(`<a\\s+href="([^"]+)"[^>]*>\\s*${text}\\s*</a>`).exec(HTML);
  if (!href.includes('/links/click/')) return href;
  const target = (await fetch(href, { redirect: 'manual' })).headers.get('location');
  return target.replace(/[?&]utm_.*/, '');
}

/** A mail's words, without the links that its text body spells out. */
export const wordsOf = ({ Text }: { Text: string }) =>
  Text.replace(/\[http[^\]]*\]/g, '').replace(/\s+/g, ' ');
