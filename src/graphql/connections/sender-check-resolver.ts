import { Ctx, ID, Query, Resolver } from 'type-graphql';
import { checkSender } from '../../app/connections/check-sender.ts';
import type { SenderCheck } from '../../providers/sender-dns/check.ts';
import type { Finding, FindingStatus, TextRecord } from '../../providers/sender-dns/finding.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';

const DnsStatusEnum = enumType<FindingStatus>('DnsStatus', 'How a DNS record stands.', {
  PASS: 'Nothing was found wrong.',
  WARN: 'It works, but could do more.',
  FAIL: 'It is missing or broken.',
  UNKNOWN: 'It could not be checked.',
});

@objectType('DnsRecord', 'A TXT record.')
class DnsRecordType implements TextRecord {
  @field(() => String, 'Its full name.')
  name!: string;

  @field(() => String, 'Its text.')
  value!: string;
}

@objectType('DnsFinding', 'What DNS says of SPF, DKIM or DMARC.')
class DnsFindingType implements Finding {
  @field(() => DnsStatusEnum, 'The verdict.')
  status!: FindingStatus;

  @field(() => String, 'What it means, and what to do.')
  advice!: string;

  @optionalField(() => [String], 'The records that were read.')
  found?: readonly string[];

  @optionalField(() => DnsRecordType, 'The record to publish.')
  publish?: TextRecord;
}

@objectType('SenderCheck', 'Whether a domain is set up as mailbox providers ask.')
class SenderCheckType implements SenderCheck {
  @field(() => String, 'The domain that was checked.')
  domain!: string;

  @field(() => DnsFindingType, 'Which servers may send for it.')
  spf!: Finding;

  @field(() => DnsFindingType, 'The key that its mail is signed with.')
  dkim!: Finding;

  @field(() => DnsFindingType, 'What receivers should do with mail that passes neither.')
  dmarc!: Finding;
}

@Resolver()
export class SenderCheckResolver {
  @Query(() => SenderCheckType, {
    description: "Looks up the SPF, DKIM and DMARC of a mail connection's sender. Needs EDITOR.",
  })
  checkSender(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('connection', () => ID, 'Its id or slug.') connection: string,
    @optionalArg('domain', () => String, "That of the connection's from address by default.")
    domain?: string | null,
    @optionalArg('selector', () => String, "That of a DKIM key which is not Baton's.")
    selector?: string | null,
  ) {
    return checkSender(app, caller, { connection, domain, selector });
  }
}
