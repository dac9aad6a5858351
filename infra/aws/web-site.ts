import { Duration, Fn, RemovalPolicy, Stack } from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import * as cloudfront from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin, S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct } from 'constructs';
import { httpRoutes } from '../topology.ts';
import { cacheControl, contentSecurityPolicy, hashedFolder } from '../web-app.ts';
import { accept } from './accept.ts';
import { createLogs } from './logs.ts';

interface Props {
  /** The folder of the built app. */
  files: string;
  api: HttpApi;
  media: Bucket;
  socketUrl: string;
}

const hostOf = (url: string) => Fn.select(2, Fn.split('/', url));

/** One host for the web app and the API, so that the session cookie is the app's own. */
export class WebSite extends Construct {
  readonly url: string;

  constructor(scope: Construct, { files, api, media, socketUrl }: Props) {
    super(scope, 'Web');
    // Apart from the users' files, so that CloudFront can read none of those.
    const bucket = new Bucket(this, 'Bucket', {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
    });
    this.#fill(bucket, files);

    const toApi = {
      origin: new HttpOrigin(hostOf(api.apiEndpoint)),
      viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.HTTPS_ONLY,
      allowedMethods: cloudfront.AllowedMethods.ALLOW_ALL,
      // Only this pair hands on the Authorization header.
      cachePolicy: cloudfront.CachePolicy.CACHING_DISABLED,
      originRequestPolicy: cloudfront.OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
    };
    const patterns = httpRoutes.filter(({ path }) => path !== '/').map(({ path }) => path.replace('{proxy+}', '*'));
    const distribution = new cloudfront.Distribution(this, 'Distribution', {
      comment: Stack.of(this).stackName,
      defaultRootObject: 'index.html',
      httpVersion: cloudfront.HttpVersion.HTTP2_AND_3,
      defaultBehavior: {
        origin: S3BucketOrigin.withOriginAccessControl(bucket),
        viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        responseHeadersPolicy: this.#headers(media, socketUrl),
      },
      additionalBehaviors: Object.fromEntries(patterns.map((pattern) => [pattern, toApi])),
    });
    this.url = `https://${distribution.distributionDomainName}`;

    accept(bucket, 'S1', 'It holds only the public files of the web app.');
    accept(distribution, 'CFR1', 'Its users travel.');
    accept(distribution, 'CFR2', 'A web ACL costs several times what an idle stack does. The API has a rate limit.');
    accept(distribution, 'CFR3', 'Access logs would record the secret addresses of feeds and shares.');
    accept(distribution, 'CFR4', "Under CloudFront's own domain, the lowest TLS version cannot be chosen.");
  }

  #headers(media: Bucket, socketUrl: string) {
    const reaches = { stores: [`https://${media.bucketRegionalDomainName}`], sockets: [`wss://${hostOf(socketUrl)}`] };
    return new cloudfront.ResponseHeadersPolicy(this, 'Headers', {
      securityHeadersBehavior: {
        contentSecurityPolicy: { contentSecurityPolicy: contentSecurityPolicy(reaches), override: true },
        contentTypeOptions: { override: true },
        referrerPolicy: { referrerPolicy: cloudfront.HeadersReferrerPolicy.SAME_ORIGIN, override: true },
        strictTransportSecurity: { accessControlMaxAge: Duration.days(365), override: true },
      },
    });
  }

  /** The hashed files come first, so that no page names one that is missing. Old ones stay, for tabs that are open. */
  #fill(destinationBucket: Bucket, files: string) {
    const common = { destinationBucket, sources: [Source.asset(files)], prune: false, logGroup: createLogs(this) };
    const hashed = new BucketDeployment(this, 'HashedFiles', {
      ...common,
      exclude: ['*'],
      include: [`${hashedFolder}/*`],
      cacheControl: [CacheControl.fromString(cacheControl.hashed)],
    });
    const others = new BucketDeployment(this, 'OtherFiles', {
      ...common,
      exclude: [`${hashedFolder}/*`],
      cacheControl: [CacheControl.fromString(cacheControl.other)],
    });
    others.node.addDependency(hashed);

    const copier = hashed.handlerRole.node.scope ?? hashed;
    for (const rule of ['IAM4', 'IAM5', 'L1']) {
      accept(copier, rule, "CDK's own function, which runs at a deploy and copies the web app into its bucket.");
    }
  }
}
