import { DeleteObjectCommand, DeleteObjectsCommand, type S3Client } from '@aws-sdk/client-s3';

const maxKeysPerCall = 1000;

/** S3 answers 200 even where it has kept some. Each of those is deleted alone, which is retried and then throws. */
export async function removeObjects(client: S3Client, Bucket: string, keys: string[]) {
  for (let start = 0; start < keys.length; start += maxKeysPerCall) {
    const Objects = keys.slice(start, start + maxKeysPerCall).map((Key) => ({ Key }));
    const { Errors = [] } = await client.send(new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } }));
    for (const { Key } of Errors) await client.send(new DeleteObjectCommand({ Bucket, Key }));
  }
}
