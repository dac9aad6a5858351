import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  S3ServiceException,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { removeObjects } from './remove-objects.ts';

export interface ObjectTarget {
  objectKey: string;
  mimeType: string;
}

export interface ListedObject {
  objectKey: string;
  size: number;
  modifiedAt: number;
}

export const checksumOf = (bytes: Uint8Array) => createHash('md5').update(bytes).digest('base64');

/** To a caller without the right to list, S3 says "not there" with a 403. */
export const isAbsent = (error: unknown) =>
  error instanceof S3ServiceException && [403, 404].includes(error.$metadata.httpStatusCode ?? 0);

export function openBucket(client: S3Client, Bucket: string) {
  return {
    async put({ objectKey: Key, mimeType: ContentType }: ObjectTarget, Body: Uint8Array, abortSignal?: AbortSignal) {
      const command = new PutObjectCommand({ Bucket, Key, ContentType, Body, ContentMD5: checksumOf(Body) });
      await client.send(command, abortSignal && { abortSignal });
    },

    /** A call with a signal costs more: the SDK keeps its middleware only for those without options. */
    async read(Key: string, abortSignal?: AbortSignal): Promise<Readable> {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key }), abortSignal && { abortSignal });
      if (!(Body instanceof Readable)) throw new Error(`S3 sent no body for ${Key}`);
      return Body;
    },

    async describe(Key: string) {
      try {
        const { ContentLength = 0, ETag, LastModified } = await client.send(new HeadObjectCommand({ Bucket, Key }));
        return { size: ContentLength, etag: ETag, modifiedAt: LastModified?.getTime() };
      } catch (error) {
        if (isAbsent(error)) return undefined;
        throw error;
      }
    },

    async *list(Prefix: string): AsyncGenerator<ListedObject> {
      let ContinuationToken: string | undefined;
      do {
        const page = await client.send(new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken }));
        for (const { Key, Size = 0, LastModified } of page.Contents ?? [])
          if (Key && LastModified) yield { objectKey: Key, size: Size, modifiedAt: LastModified.getTime() };
        ContinuationToken = page.NextContinuationToken;
      } while (ContinuationToken);
    },

    /** An object that is already gone counts as deleted. */
    async remove(Key: string) {
      await client.send(new DeleteObjectCommand({ Bucket, Key }));
    },

    removeAll: (keys: string[]) => removeObjects(client, Bucket, keys),

    /** Parts may come in any order, and a part that is sent again replaces the one before. */
    async startParts({ objectKey: Key, mimeType: ContentType }: ObjectTarget, abortSignal: AbortSignal) {
      const { UploadId } = await client.send(new CreateMultipartUploadCommand({ Bucket, Key, ContentType }));
      const upload = { Bucket, Key, UploadId };
      const etags = new Map<number, string | undefined>();
      return {
        async put(PartNumber: number, Body: Uint8Array, ContentMD5 = checksumOf(Body)) {
          const command = new UploadPartCommand({ ...upload, PartNumber, Body, ContentMD5 });
          // The signature covers the MD5 of the bytes, so the SDK need not take their SHA-256 too.
          command.middlewareStack.add(
            (next) => (call) => {
              Object.assign(Object(call.request).headers, { 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD' });
              return next(call);
            },
            { step: 'build' },
          );
          etags.set(PartNumber, (await client.send(command, { abortSignal })).ETag);
        },
        async complete(partCount: number) {
          const Parts = Array.from({ length: partCount }, (_, i) => ({ PartNumber: i + 1, ETag: etags.get(i + 1) }));
          await client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } }));
        },
        /** Never throws: it runs while another error is on its way, and the lifecycle rule takes what it leaves. */
        async abort() {
          await client.send(new AbortMultipartUploadCommand(upload)).catch(() => {});
        },
      };
    },
  };
}

export type Bucket = ReturnType<typeof openBucket>;
export type Parts = Awaited<ReturnType<Bucket['startParts']>>;
