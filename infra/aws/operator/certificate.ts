import { setTimeout as sleep } from 'node:timers/promises';
import {
  ACMClient,
  type CertificateSummary,
  DescribeCertificateCommand,
  paginateListCertificates,
  RequestCertificateCommand,
} from '@aws-sdk/client-acm';
import { second } from '../../../shared/time.ts';
import { tenantTag } from '../names.ts';

const covers = ({ DomainName, SubjectAlternativeNameSummaries: others = [] }: CertificateSummary, domain: string) =>
  [DomainName, ...others].some((name) => name === domain || name === domain.replace(/^[^.]+/, '*'));

/** The id of an issued certificate for the domain. Without one it asks for one, and throws with what is left to do. */
export async function requireCertificate(tenantName: string, domain: string): Promise<string> {
  // The only region whose certificates CloudFront takes.
  const client = new ACMClient({ region: 'us-east-1' });
  const pages = await Array.fromAsync(
    paginateListCertificates({ client }, { CertificateStatuses: ['ISSUED', 'PENDING_VALIDATION'] }),
  );
  const fitting = pages.flatMap((page) => page.CertificateSummaryList ?? []).filter((each) => covers(each, domain));
  const issued = fitting.find(({ Status }) => Status === 'ISSUED')?.CertificateArn;
  if (issued) return issued.slice(issued.lastIndexOf('/') + 1);

  const wish = { DomainName: domain, ValidationMethod: 'DNS' as const, Tags: [{ Key: tenantTag, Value: tenantName }] };
  const { CertificateArn } = fitting[0] ?? (await client.send(new RequestCertificateCommand(wish)));
  const record = await validationRecord(client, CertificateArn);
  const step = record
    ? `Add this to your DNS and leave it there:\n  ${record.Name} ${record.Type} ${record.Value}\n`
    : `Validate ${CertificateArn} in the AWS console.\n`;
  throw new Error(`The certificate for ${domain} is not issued yet. ${step}Deploy again some minutes after that.`);
}

/** It appears some seconds after the request. */
async function validationRecord(client: ACMClient, CertificateArn: string | undefined) {
  for (let tries = 0; tries < 10; tries++) {
    const { Certificate } = await client.send(new DescribeCertificateCommand({ CertificateArn }));
    const record = Certificate?.DomainValidationOptions?.[0]?.ResourceRecord;
    if (record) return record;
    await sleep(2 * second);
  }
  return undefined;
}
