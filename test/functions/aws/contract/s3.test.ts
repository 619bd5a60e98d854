/**
 * What the functions and commands rely on in S3, checked against AWS's documentation and not on AWS.
 *
 * - A failed condition is 412. A 409 says only that requests overlapped. 412 starts the read, change and write again.
 *   409 repeats the write, for 5 attempts.
 * - A missing key is 404 only to one who may list the bucket, and otherwise 403. Functions that look for keys may list.
 *   `deliver` creates before it looks. 403 is never taken for absence.
 * - A listing has at most 1,000 keys a page, in lexicographic order. Only `IsTruncated` ends a listing, and never a
 *   short or empty page. Keys are asked for URL-encoded.
 * - One copy takes at most 5 GB, and may fail inside a 200. Uploads are limited to less. The SDK turns such a reply
 *   into an error.
 * - A deletion with If-Match is tested against the current version, and in a versioned bucket only hides it. It is no
 *   `ObjectCreated` event.
 * - Events come at least once, in any order. Handling one again changes nothing. The event's time orders corrections,
 *   and its version is what is read.
 * - An event's key is URL-encoded, its `versionId` may be null, and its schema's version grows. `s3:TestEvent` has
 *   another shape. All are accepted, and unknown fields are ignored.
 *
 * https://docs.aws.amazon.com/AmazonS3/latest/userguide/conditional-writes.html
 * https://docs.aws.amazon.com/AmazonS3/latest/userguide/conditional-deletes.html
 * https://docs.aws.amazon.com/AmazonS3/latest/API/API_PutObject.html
 * https://docs.aws.amazon.com/AmazonS3/latest/API/API_GetObject.html
 * https://docs.aws.amazon.com/AmazonS3/latest/API/API_HeadObject.html
 * https://docs.aws.amazon.com/AmazonS3/latest/API/API_ListObjectsV2.html
 * https://docs.aws.amazon.com/AmazonS3/latest/API/API_CopyObject.html
 * https://aws.amazon.com/blogs/storage/manage-event-ordering-and-duplicate-events-with-amazon-s3-event-notifications/
 * https://docs.aws.amazon.com/AmazonS3/latest/userguide/notification-content-structure.html
 *
 * The SDK repeats a request after throttling, a 5xx or a time-out, for 5 attempts, which may follow a direct one. A
 * repeated write may meet its own first attempt and get 412, so every change is safe to apply twice. The SDK does not
 * repeat a body that breaks off: `get` does, for 3 attempts, and a broken stream fails its message.
 */
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { GetObjectCommand, HeadObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { createPresignedPost } from '@aws-sdk/s3-presigned-post';
import { describe, expect, it } from 'vitest';
import { receive } from '../../../../cli/local/event-source.ts';
import { LARGEST_INLINE_BYTES } from '../../../../cli/local/server/large-bodies.ts';
import { arrivalsSchema } from '../../../../functions/aws/s3-event.ts';
import { mapConcurrently } from '../../../../functions/runtime/concurrency.ts';
import { foldersUnder, objectsUnder } from '../../../../functions/storage/listing.ts';
import { STORES } from './stores.ts';

const BYTES = Buffer.from('content');
const ODD_KEY = 'alpha/a+b &<é>%?.rnx';
const text = (stored) => stored && Buffer.from(stored.bytes).toString();

async function arrivals({ sqs, queueUrl }, queue) {
  const records = await receive(sqs, { url: queueUrl(queue), arn: '' }, Infinity);
  return records.flatMap(({ body }) => arrivalsSchema.parse(JSON.parse(body)));
}

describe.each(STORES)('S3 of $name', ({ start, exceptFauxqs }) => {
  async function bucketWith(keys: string[] = []) {
    const bucket = (await start()).services.bucket('archive');
    await mapConcurrently(keys, (key) => bucket.put(key, BYTES));
    return bucket;
  }

  async function namesByPage(keys: string[]) {
    const [bucket, names] = [await bucketWith(keys), []];
    let startAfter: string | undefined;
    do {
      const { objects, folders, next } = await bucket.list('p/', { startAfter, limit: 1, delimiter: '/' });
      names.push([...folders, ...objects.map(({ key }) => key)].join());
      startAfter = next;
    } while (startAfter !== undefined && names.length <= keys.length);
    return names;
  }

  it('reads a range, and deletes an object by its ETag', async () => {
    const { services } = await start();
    const [bucket, at] = [services.bucket('archive'), { bucket: 'archive', key: ODD_KEY }];
    await bucket.put(ODD_KEY, BYTES);
    expect(text({ bytes: await services.readRange(at, { offset: 3, length: 3 }) })).toBe('ten');
    expect(await services.delete(at, (await bucket.head(ODD_KEY)).etag)).toBe(true);
    expect(await services.readRange(at, { offset: 3, length: 3 })).toBeUndefined();
  });

  exceptFauxqs('keeps an object that was replaced before its deletion', async () => {
    const { services } = await start();
    const bucket = services.bucket('uploads');
    await bucket.put('alpha/a', BYTES);
    const { etag } = await bucket.head('alpha/a');
    await bucket.put('alpha/a', Buffer.from('newer'));
    expect(await services.delete({ bucket: 'uploads', key: 'alpha/a' }, etag)).toBe(false);
    expect(text(await bucket.get('alpha/a'))).toBe('newer');
  });

  it('tells a missing key from an empty object, and from a missing bucket', async () => {
    const { services } = await start();
    const bucket = services.bucket('state');
    await bucket.put('empty', Buffer.of());
    expect(text(await bucket.get('empty'))).toBe('');
    for (const read of ['get', 'head', 'stream']) expect(await bucket[read]('absent')).toBeUndefined();
    await expect(services.externalBucket('absent').get('key')).rejects.toMatchObject({ name: 'NoSuchBucket' });
  });

  it('lets one of racing conditional writes win, and keeps that one', async () => {
    const bucket = await bucketWith();
    for (const round of ['create', 'replace']) {
      const replacing = (await bucket.head('k'))?.etag ?? null;
      const won = await Promise.all([0, 1, 2].map((n) => bucket.put('k', Buffer.from(round + n), { replacing })));
      expect(won.filter(Boolean)).toHaveLength(1);
      expect(text(await bucket.get('k'))).toBe(round + won.indexOf(true));
    }
    const { etag } = await bucket.get('k');
    expect(await bucket.put('gone', BYTES, { replacing: etag })).toBe(false);
    expect(await bucket.put('k', BYTES, { replacing: etag })).toBe(true);
  });

  it('keeps the type and metadata until the next write', async () => {
    const store = await start();
    const { services, s3 } = store;
    const bucket = services.bucket('site');
    await bucket.put('k', BYTES, { contentType: 'text/plain', cacheControl: 'no-cache', metadata: { revision: '3' } });
    const head = await s3.send(new HeadObjectCommand({ Bucket: store.bucketName('site'), Key: 'k' }));
    expect(head).toMatchObject({ ContentType: 'text/plain', CacheControl: 'no-cache', Metadata: { revision: '3' } });
    await bucket.put('k', BYTES);
    expect(await bucket.head('k')).toEqual({ etag: head.ETag, metadata: {} });
  });

  it('lists objects and folders a page at a time', async () => {
    const keys = ['o', 'p/a/1', 'p/a/2', 'p/b', 'p/c/1', 'q'];
    expect(await namesByPage(keys)).toEqual(['p/a/', 'p/b', 'p/c/']);
  });

  exceptFauxqs('pages in the order of bytes, capitals first', async () => {
    expect(await namesByPage(['p/b/1', 'p/Z', 'p/a', 'p/é', 'p/z'])).toEqual(['p/Z', 'p/a', 'p/b/', 'p/z', 'p/é']);
  });

  it('lists any key, with its ETag, size and time', async () => {
    const bucket = await bucketWith([ODD_KEY, 'a b+c/1']);
    const { objects } = await bucket.list('alpha/a+b ');
    expect(objects).toMatchObject([{ key: ODD_KEY, etag: (await bucket.head(ODD_KEY))!.etag, sizeBytes: 7 }]);
    expect(Math.abs(objects[0].modifiedAt - Date.now())).toBeLessThan(600_000);
    expect(await Array.fromAsync(foldersUnder(bucket, ''))).toEqual(['a b+c/', 'alpha/']);
  });

  it('ends a page at 1,000 keys', async () => {
    const keys = Array.from({ length: 1001 }, (_, i) => `p/${1000 + i}`);
    const bucket = await bucketWith(keys);
    expect((await bucket.list('p/')).objects).toHaveLength(1000);
    expect(await Array.fromAsync(objectsUnder(bucket, 'p/'), ({ key }) => key)).toEqual(keys);
  });

  it("copies the bytes without the uploader's metadata, and says when there are none", async () => {
    const { services } = await start();
    const from = { bucket: 'uploads', key: ODD_KEY };
    const to = { bucket: 'archive', key: 'copy' };
    expect(await services.copy(from, to)).toBe(false);
    await services.bucket('uploads').put(ODD_KEY, BYTES, { metadata: { theirs: '1' } });
    expect(await services.copy(from, to)).toBe(true);
    expect(await buffer(await services.bucket('archive').stream('copy'))).toEqual(BYTES);
    expect((await services.bucket('archive').head('copy')).metadata).toEqual({});
  });

  it('takes a large object as a stream, copies it, and gives it whole or in part', async () => {
    const store = await start();
    const { services, s3 } = store;
    // fauxqs by itself stops at 11 MiB.
    const bytes = randomBytes(Math.max(LARGEST_INLINE_BYTES, 11 * 2 ** 20) + 1000);
    const object = { Bucket: store.bucketName('uploads'), Key: 'alpha/large' };
    const Body = Readable.from([bytes.subarray(0, 70_000), bytes.subarray(70_000)]);
    await s3.send(new PutObjectCommand({ ...object, Body, ContentLength: bytes.length, ChecksumAlgorithm: 'CRC32' }));
    await services.copy({ bucket: 'uploads', key: object.Key }, { bucket: 'archive', key: 'copy' });
    expect(bytes.equals((await services.bucket('archive').get('copy')).bytes)).toBe(true);
    const part = await s3.send(new GetObjectCommand({ ...object, Range: 'bytes=5-9' }));
    expect(await part.Body.transformToString('hex')).toBe(bytes.toString('hex', 5, 10));
  });

  it('announces each write and copy under a trigger, and no refused write', async () => {
    const store = await start();
    const { services } = store;
    for (const _ of [1, 2]) await services.bucket('uploads').put(ODD_KEY, BYTES, { replacing: null });
    for (const key of ['incoming/a', 'elsewhere/a'])
      await services.copy({ bucket: 'uploads', key: ODD_KEY }, { bucket: 'products', key });
    expect(await arrivals(store, 'ingest')).toMatchObject([{ key: ODD_KEY, sizeBytes: 7 }]);
    expect(await arrivals(store, 'intake')).toMatchObject([{ key: 'incoming/a', sizeBytes: 7 }]);
    expect(await arrivals(store, 'register')).toEqual([]);
  });

  exceptFauxqs('reads and copies the version that was announced, though it has been replaced', async () => {
    const store = await start();
    const { services } = store;
    const uploads = services.bucket('uploads');
    for (const body of ['first', '']) await uploads.put(ODD_KEY, Buffer.from(body));
    const { key, versionId } = (await arrivals(store, 'ingest')).find(({ sizeBytes }) => sizeBytes === 5);
    await services.copy({ bucket: 'uploads', key, versionId }, { bucket: 'archive', key });
    const read = [uploads.get(key, versionId), services.bucket('archive').get(key), uploads.get(key)];
    expect((await Promise.all(read)).map(text)).toEqual(['first', 'first', '']);
    expect((await uploads.list('')).objects).toHaveLength(1);
  });

  async function postForm(key?: string) {
    const store = await start();
    const Bucket = store.bucketName('uploads');
    const { url, fields } = await createPresignedPost(store.s3, { Bucket, Key: `alpha/\${filename}` });
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...fields, key: key ?? fields.key })) body.append(name, value);
    body.append('file', new Blob(['sent']), 'name');
    const { status } = await fetch(url, { method: 'POST', body });
    return { status, announced: await arrivals(store, 'ingest') };
  }

  it('takes a presigned form', async () => {
    expect(await postForm()).toMatchObject({ status: 204, announced: [{ key: 'alpha/name', sizeBytes: 4 }] });
  });

  exceptFauxqs('holds a presigned form to its prefix', async () => {
    expect(await postForm('beta/name')).toEqual({ status: 403, announced: [] });
  });

  exceptFauxqs('refuses a key over 1,024 bytes', async () => {
    const bucket = await bucketWith(['é'.repeat(512)]);
    await expect(bucket.put('é'.repeat(513), BYTES)).rejects.toMatchObject({ name: 'KeyTooLongError' });
  });

  exceptFauxqs('refuses metadata over 2 KB', async () => {
    const bucket = await bucketWith();
    const put = (length: number) => bucket.put('k', BYTES, { metadata: { a: 'x'.repeat(length) } });
    expect(await put(2047)).toBe(true);
    await expect(put(2048)).rejects.toMatchObject({ name: 'MetadataTooLarge' });
  });
});
