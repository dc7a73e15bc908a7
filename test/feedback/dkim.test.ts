import { generateKeyPairSync } from 'node:crypto';
import { Resolver } from 'node:dns/promises';
import { dkimVerify } from 'mailauth';
import { describe, expect, test } from 'vitest';
import { readSettings } from '../../src/cli/settings.ts';
import { providerOf } from '../../src/providers/registry.ts';
import { checkDomain } from '../../src/providers/sender-dns/check.ts';
import { closing, contextFor } from '../providers/harness.ts';
import { ANA, MINUTE } from '../sends/shop.ts';
import { startDns } from '../support/providers/dns.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
  sourceOf,
} from '../support/providers/mailpit.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { mailingThrough } from './support.ts';

const CHECK = `query ($domain: String, $selector: String) {
  checkSender(connection: "mail", domain: $domain, selector: $selector) {
    domain dkim { status advice publish { name value } }
  }
}`;
const UPDATE = `mutation ($settings: JSON!) {
  updateConnection(id: "mail", input: { settings: $settings }) { settings secretNames }
}`;

async function signingShop(server: object, email = ANA) {
  const dns = closing(await startDns());
  const settings = { ...server, dkimDomain: 'Example.com' };
  const shop = await mailingThrough('smtp', settings, [email], { BATON_DNS_SERVER: dns.address });
  const check = async (more = {}) => (await shop.baton.graphql(CHECK, more)).checkSender.dkim;
  const { publish: record } = await check();
  return {
    ...shop,
    dns,
    check,
    record,
    publish: () => dns.records.set(record.name, [record.value]),
  };
}

describe('DKIM', () => {
  test.skipIf(!hasMailpit)(
    `another library verifies a mail that went through Mailpit (${NEEDS_MAILPIT})`,
    async () => {
      const email = freshAddress();
      const { dns, publish, send } = await signingShop(
        { ...mailpitSettings(), fromName: 'Café Müller' },
        email,
      );
      publish();
      await send();

      const resolver = new Resolver();
      resolver.setServers([dns.address]);
      const verify = async (source: Buffer | string) =>
        (await dkimVerify(source, { resolver: (name) => resolver.resolveTxt(name) }))
          .results[0] as any;
      const source = await sourceOf((await mailsTo(email))[0]);

      const result = await verify(source);
      expect(result).toMatchObject({
        signingDomain: 'example.com',
        modulusLength: 2048,
        status: { result: 'pass' },
      });
      expect(result.signingHeaders.keys.split(/: ?/)).toEqual(
        expect.arrayContaining(['From', 'Subject', 'List-Unsubscribe', 'List-Unsubscribe-Post']),
      );
      const altered = source.toString().replace('/links/unsubscribe/', '/elsewhere/');
      expect((await verify(altered)).status.result).toBe('fail');
    },
  );

  test('mail is signed only while the key is published, and a DNS failure changes nothing', async () => {
    const server = closing(await startRefusingSmtp({}));
    const { dns, record, publish, check, send } = await signingShop(server.settings);
    const isSigned = async () => {
      await send(MINUTE);
      return server.received.at(-1).text.startsWith('DKIM-Signature:');
    };

    expect(await check()).toMatchObject({
      status: 'FAIL',
      advice: expect.stringMatching(/not published yet/),
    });
    expect(await isSigned()).toBe(false);
    dns.state.isFailing = true;
    expect(await isSigned()).toBe(false);
    expect(await check()).toMatchObject({ status: 'UNKNOWN', publish: record });

    dns.state.isFailing = false;
    publish();
    expect(await isSigned()).toBe(true);
    expect(await check()).toMatchObject({ status: 'PASS', publish: null });
    expect(await check({ domain: 'news.example.com' })).toMatchObject({ status: 'PASS' });
    expect(await check({ domain: 'other.example' })).toMatchObject({ status: 'WARN' });
    dns.state.isFailing = true;
    expect(await isSigned()).toBe(true);

    dns.state.isFailing = false;
    dns.records.set(record.name, [record.value.slice(0, 255)]);
    expect(await isSigned()).toBe(false);
    expect(server.received).toHaveLength(5);
  });

  test('the key is sealed, outlasts an edit, and can be your own', async () => {
    const { baton, record, check } = await signingShop({
      host: '127.0.0.1',
      from: 'shop@example.com',
    });
    const update = async (settings: object) =>
      (await baton.graphql(UPDATE, { settings })).updateConnection;

    const moved = await update({ host: '127.0.0.2' });
    expect(moved.secretNames).toEqual(['dkimPrivateKey']);
    expect(JSON.stringify([moved, await baton.app.store.readStream('config')])).not.toContain(
      'PRIVATE KEY',
    );
    expect((await check()).publish).toEqual(record);

    const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
    const pasted = `${privateKey.export({ type: 'pkcs1', format: 'pem' })}`.replaceAll('\n', '');
    await update({ dkimPrivateKey: pasted, dkimSelector: 'mine' });
    expect((await check()).publish).toEqual({
      name: 'mine._domainkey.example.com',
      value: `v=DKIM1; k=rsa; p=${publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`,
    });

    await expect(update({ dkimPrivateKey: 'nonsense' })).rejects.toThrow(/RSA private key/);
    await expect(update({ dkimDomain: 'shop@example.com' })).rejects.toThrow(/must be a domain/);
    await expect(check({ domain: 'https://example.com/' })).rejects.toThrow(/must be a domain/);
    await expect(check({ selector: 'a b' })).rejects.toThrow(/A selector/);
  });
});

describe("the check of a sender's domain", () => {
  async function check(
    records: Record<string, string[]>,
    { provider = 'smtp', selector = undefined } = {},
  ) {
    const dns = closing(await startDns(records));
    const context = contextFor({ host: '127.0.0.1' }, { dnsServer: dns.address });
    return checkDomain(providerOf(provider), context, 'news.example.com', selector);
  }

  test.each([
    [['other=1', 'v=spf1 mx ip4:192.0.2.0/24 include:relay.example -all'], 'PASS', /valid/],
    [['v=spf1 redirect=relay.example'], 'PASS', /valid/],
    [['v=spf1 mx'], 'WARN', /End it with ~all/],
    [[], 'FAIL', /no SPF record/],
    [['v=spf1 mx ~all', 'v=spf1 a ~all'], 'FAIL', /more than one/],
    [['v=spf1 mx +all'], 'FAIL', /anyone/],
    [['v=spf1 -all'], 'FAIL', /no server/],
    [['v=spf1 ip:192.0.2.1 ~all'], 'FAIL', /"ip:192.0.2.1"/],
    [['v=spf1 include:gone.example ~all'], 'FAIL', /includes gone.example/],
    [['v=spf1 include:news.example.com ~all'], 'FAIL', /more than 10 DNS lookups/],
  ])('SPF of %j is %s', async (found, status, advice) => {
    const { spf } = await check({ 'news.example.com': found, 'relay.example': ['v=spf1 a ~all'] });
    expect(spf).toMatchObject({ status, advice: expect.stringMatching(advice) });
  });

  test.each([
    [{ '_dmarc.news.example.com': ['v=DMARC1; p=reject; sp=none'] }, 'PASS', /is reject/],
    [{ '_dmarc.example.com': ['v=DMARC1; p=reject; sp=none'] }, 'PASS', /is none/],
    [{ '_dmarc.example.com': ['v=DMARC1; p=none', 'v=DMARC1; p=reject'] }, 'FAIL', /more than one/],
    [{ '_dmarc.example.com': ['v=DMARC1; rua=mailto:a@example.com'] }, 'FAIL', /no policy/],
    [{}, 'FAIL', /no DMARC record/],
  ])('DMARC of %j is %s', async (records, status, advice) => {
    expect((await check(records)).dmarc).toMatchObject({
      status,
      advice: expect.stringMatching(advice),
    });
  });

  test("a provider's own key is checked by its selector", async () => {
    const records = {
      'pm._domainkey.news.example.com': ['k=rsa; p=MIGf'],
      'old._domainkey.news.example.com': ['v=DKIM1; p='],
    };
    const provider = 'postmark';
    expect(await check(records, { provider })).toMatchObject({
      spf: { status: 'WARN' },
      dkim: { status: 'UNKNOWN' },
    });
    expect((await check(records, { provider, selector: 'pm' })).dkim.status).toBe('PASS');
    expect((await check(records, { provider, selector: 'old' })).dkim.status).toBe('FAIL');
  });

  test('the DNS server is an address', () => {
    for (const server of ['192.0.2.1', '::1', '[::1]:53']) {
      expect(readSettings({ BATON_DNS_SERVER: server }).dnsServer).toBe(server);
    }
    for (const server of ['dns.example', '192.0.2.1:0', '192.0.2:53']) {
      expect(() => readSettings({ BATON_DNS_SERVER: server })).toThrow(/must be an IP address/);
    }
  });
});
