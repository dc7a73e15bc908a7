import { createClient } from 'graphql-ws';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';

/** `'ana@example.com'` is an email, any other text a userId. */
export function identityOf(who: string | { key: string; value: string }) {
  if (typeof who !== 'string') return who;
  return { key: who.includes('@') ? 'email' : 'userId', value: who };
}

/** Talks to a server as its users do, with shortcuts for what most tests need. */
export class Client {
  constructor(
    private readonly urlOf: () => string,
    readonly key: string | undefined,
  ) {}

  get url() {
    return this.urlOf();
  }

  withKey(key: string | undefined) {
    return new Client(this.urlOf, key);
  }

  /** A client with a new key of this role. */
  /** `VIEWER+PEOPLE` is a viewer with the right to see personal data. */
  async as(role: string, name = `some ${role}`) {
    const [bare, right] = role.split('+');
    const { createKey } = await this.graphql(
      'mutation ($input: CreateKeyInput!) { createKey(input: $input) { secret } }',
      { input: { name, role: bare, personalData: right && true } },
    );
    return this.withKey(createKey.secret);
  }

  fetch(path: string, init: RequestInit = {}) {
    const authorization = this.key ? { authorization: `Bearer ${this.key}` } : {};
    return fetch(this.url + path, { ...init, headers: { ...authorization, ...init.headers } });
  }

  /** The whole reply. */
  async request(query: string, variables?: object): Promise<any> {
    const response = await this.fetch('/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    });
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  }

  /** The data. It throws on any error. */
  async graphql(query: string, variables?: object): Promise<any> {
    const { data, errors } = await this.request(query, variables);
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  }

  /** The first error's message and extensions. It throws if there is none. */
  async refusal(query: string, variables?: object) {
    const { data, errors } = await this.request(query, variables);
    if (!errors) throw new Error(`Expected a refusal, but got ${JSON.stringify(data)}`);
    return { message: errors[0].message, ...errors[0].extensions };
  }

  /** Resolves once the server has taken the subscription. `next()` gives each result in turn. */
  async subscribe(query: string, variables?: Record<string, unknown>) {
    const socket = createClient({
      url: `${this.url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      connectionParams: { authorization: this.key && `Bearer ${this.key}` },
      retryAttempts: 0,
    });
    onTestFinished(() => Promise.resolve(socket.dispose()).catch(() => {}));

    const results = socket.iterate({ query, variables });
    // A socket's messages are taken in order, so this answer means that the first one has been.
    await socket.iterate({ query: '{ audience(id: "all") { size } }' }).next();
    return {
      next: async (): Promise<any> => (await results.next()).value,
      close: () => socket.dispose(),
    };
  }

  async track(...events: object[]) {
    const { track } = await this.graphql(
      `mutation ($events: [JSON!]!) {
        track(events: $events) { accepted duplicates rejected { index reason } }
      }`,
      { events },
    );
    return track;
  }

  async profile(who: Parameters<typeof identityOf>[0]) {
    const { profile } = await this.graphql(
      `query ($identity: IdentityInput!) {
        profile(identity: $identity) { id identifiers { key value } fields audiences { slug } }
      }`,
      { identity: identityOf(who) },
    );
    return profile;
  }

  /** Makes an audience, enabled for personalization, from FilterQL or a `RulesInput`. */
  async createAudience(slug: string, rules: string | object): Promise<string> {
    const definition = typeof rules === 'string' ? { filter: rules } : rules;
    const { createAudience } = await this.graphql(
      'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
      { input: { name: slug, slug, personalization: true, rules: definition } },
    );
    return createAudience.id;
  }

  async size(audience: string): Promise<number> {
    const query = 'query ($audience: ID!) { audience(id: $audience) { size } }';
    return (await this.graphql(query, { audience })).audience.size;
  }

  async createCampaign(input: object) {
    const { createCampaign } = await this.graphql(
      `mutation ($input: CreateCampaignInput!) {
        createCampaign(input: $input) { id slug stages { id slug experiences { id slug } } }
      }`,
      { input },
    );
    return createCampaign;
  }

  async createExperience(input: object): Promise<string> {
    const { createExperience } = await this.graphql(
      'mutation ($input: CreateExperienceInput!) { createExperience(input: $input) { id } }',
      { input: { vehicle: { provider: 'web' }, ...input } },
    );
    return createExperience.id;
  }

  /** A mock on loopback needs `BATON_ALLOW_PRIVATE_URLS`. */
  async createConnection(provider: string, settings: object, name = provider): Promise<string> {
    const { createConnection } = await this.graphql(
      'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { id } }',
      { input: { provider, name, settings } },
    );
    return createConnection.id;
  }

  async publish(...ids: string[]) {
    for (const id of ids) {
      await this.graphql('mutation ($id: ID!) { publishExperience(id: $id) { id } }', { id });
    }
  }

  /** The slugs of what the person gets. */
  async decide(who: Parameters<typeof identityOf>[0], more: object = {}): Promise<string[]> {
    const { decide } = await this.graphql(
      'mutation ($input: DecideInput!) { decide(input: $input) { experience { slug } } }',
      { input: { identity: identityOf(who), ...more } },
    );
    return decide.map(({ experience }) => experience.slug);
  }
}
