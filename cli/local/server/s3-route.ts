/** As much of S3 as the functions and commands use. Anything else is refused, and never taken for something similar. */
import type { HttpReply, HttpRequest, Route } from '../../http/routes.ts';
import type { Content, ObjectEntry, ObjectStore } from './object-store.ts';
import { addressOf, elements, payloadOf, readForm, S3Refusal, xmlReply } from './s3-protocol.ts';

const PAGE_KEYS = 1000;
const LONGEST_KEY_BYTES = 1024;
const LARGEST_METADATA_BYTES = 2048;
const METADATA_PREFIX = 'x-amz-meta-';
const KNOWN_PARAMETER =
  /^(x-.*|response-.*|versionId|list-type|prefix|delimiter|max-keys|start-after|continuation-token|encoding-type)$/i;

function existing(objects: ObjectStore, bucket: string, key: string, query: URLSearchParams): ObjectEntry {
  const entry = objects.find(bucket, key, query.get('versionId') ?? undefined);
  if (entry) return entry;
  throw new S3Refusal(404, query.has('versionId') ? 'NoSuchVersion' : 'NoSuchKey', 'There is no such object');
}

function read(objects: ObjectStore, entry: ObjectEntry, { method, headers: asked }: HttpRequest): HttpReply {
  const headers = {
    ...(JSON.parse(entry.headers) as Record<string, string>),
    etag: entry.etag,
    'last-modified': new Date(entry.modifiedAt).toUTCString(),
    'content-length': String(entry.sizeBytes),
    'x-amz-version-id': String(entry.version),
    // An upload that is a web page must not run in a browser as one of this server's.
    'content-security-policy': 'sandbox',
  };
  if (method === 'HEAD') return { status: 200, headers };
  const range = /^bytes=(\d+)-(\d*)$/.exec(asked.range ?? '');
  if (!range) return { status: 200, headers, body: objects.bodyOf(entry) };
  const [first, last] = [Number(range[1]), Math.min(entry.sizeBytes - 1, Number(range[2] || Infinity))];
  if (first > last) throw new S3Refusal(416, 'InvalidRange', 'The range is outside the object');
  const part = {
    'content-length': `${last - first + 1}`,
    'content-range': `bytes ${first}-${last}/${entry.sizeBytes}`,
  };
  return { status: 206, headers: { ...headers, ...part }, body: objects.bodyOf(entry, first, last) };
}

function store(objects: ObjectStore, bucket: string, key: string, body: Content, headers: string): ObjectEntry {
  if (Buffer.byteLength(key) > LONGEST_KEY_BYTES) throw new S3Refusal(400, 'KeyTooLongError', 'The key is too long');
  return objects.put(bucket, key, body, headers);
}

/** Those that come back with the object, as JSON. */
function keptHeaders({ headers }: HttpRequest): string {
  const metadata = Object.entries(headers).filter(([name]) => name.startsWith(METADATA_PREFIX));
  const counted = metadata.map(([name, value]) => name.slice(METADATA_PREFIX.length) + String(value)).join('');
  // Node gives a header's bytes as one character each.
  if (counted.length > LARGEST_METADATA_BYTES)
    throw new S3Refusal(400, 'MetadataTooLarge', 'The metadata is over 2 KB');
  const { 'content-type': type, 'cache-control': caching } = headers;
  return JSON.stringify({ 'content-type': type, 'cache-control': caching, ...Object.fromEntries(metadata) });
}

function checkConditions(current: ObjectEntry | undefined, { headers }: HttpRequest): void {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  if (ifMatch !== undefined && !current) throw new S3Refusal(404, 'NoSuchKey', 'There is no such object');
  if (current && (ifNoneMatch === '*' || (ifMatch !== undefined && ifMatch !== current.etag)))
    throw new S3Refusal(412, 'PreconditionFailed', 'The condition does not hold');
}

/** Nothing is awaited between the condition and the write, so no other request comes between them. */
function write(objects: ObjectStore, bucket: string, key: string, request: HttpRequest, body: Content): HttpReply {
  checkConditions(objects.find(bucket, key), request);
  const source = request.headers['x-amz-copy-source'];
  const headers = keptHeaders(request);
  if (typeof source !== 'string') {
    const { etag, version } = store(objects, bucket, key, body, headers);
    return { status: 200, headers: { etag, 'x-amz-version-id': String(version) } };
  }
  const [path, query] = source.split('?');
  const from = addressOf(path);
  const original = existing(objects, from.bucket, from.key, new URLSearchParams(query));
  const isReplaced = request.headers['x-amz-metadata-directive'] === 'REPLACE';
  const copy = store(objects, bucket, key, objects.contentOf(original), isReplaced ? headers : original.headers);
  const LastModified = new Date(copy.modifiedAt).toISOString();
  return xmlReply('CopyObjectResult', elements({ ETag: copy.etag, LastModified }));
}

function list(objects: ObjectStore, bucket: string, query: URLSearchParams): HttpReply {
  const token = query.get('continuation-token');
  const after = token === null ? (query.get('start-after') ?? '') : Buffer.from(token, 'base64url').toString();
  const limit = Math.min(PAGE_KEYS, Math.max(1, Number.parseInt(query.get('max-keys') ?? '', 10) || PAGE_KEYS));
  const page = objects.list(bucket, query.get('prefix') ?? '', after, limit, query.get('delimiter') ?? '');
  const EncodingType = query.get('encoding-type') ?? undefined;
  const encoded = (key: string): string => (EncodingType ? encodeURIComponent(key) : key);
  const head = elements({
    Name: bucket,
    EncodingType,
    KeyCount: page.objects.length + page.folders.length,
    IsTruncated: page.next !== undefined,
    NextContinuationToken: page.next && Buffer.from(page.next).toString('base64url'),
  });
  const contents = page.objects.map(({ key, etag, sizeBytes, modifiedAt }) => {
    const fields = { Key: encoded(key), ETag: etag, Size: sizeBytes, LastModified: new Date(modifiedAt).toISOString() };
    return `<Contents>${elements(fields)}</Contents>`;
  });
  const folders = page.folders.map((name) => `<CommonPrefixes>${elements({ Prefix: encoded(name) })}</CommonPrefixes>`);
  return xmlReply('ListBucketResult', [head, ...contents, ...folders].join(''));
}

export function s3Route(objects: ObjectStore, buckets: ReadonlySet<string>): Route {
  async function serve(request: HttpRequest): Promise<HttpReply> {
    const { method, query } = request;
    const { bucket, key } = addressOf(request.path);
    if (!buckets.has(bucket)) throw new S3Refusal(404, 'NoSuchBucket', `There is no bucket ${bucket}`);
    const unknown = [...query.keys()].find((name) => !KNOWN_PARAMETER.test(name));
    if (unknown !== undefined) throw new S3Refusal(501, 'NotImplemented', `gnssmet serve does not offer ?${unknown}`);
    if (key === '' && method === 'GET' && query.get('list-type') === '2') return list(objects, bucket, query);
    if (key === '' && method === 'POST') {
      const form = await readForm(request, bucket);
      const { etag, version } = store(objects, bucket, form.key, await objects.prepare(form.body), '{}');
      return { status: 204, headers: { etag, 'x-amz-version-id': String(version) } };
    }
    if (key !== '' && method === 'PUT')
      return write(objects, bucket, key, request, await objects.prepare(payloadOf(request)));
    if (key !== '' && (method === 'GET' || method === 'HEAD'))
      return read(objects, existing(objects, bucket, key, query), request);
    if (key !== '' && method === 'DELETE' && !query.has('versionId')) {
      checkConditions(objects.find(bucket, key), request);
      objects.delete(bucket, key);
      return { status: 204 };
    }
    throw new S3Refusal(501, 'NotImplemented', `gnssmet serve does not offer this ${method}`);
  }

  return (request) =>
    serve(request).catch((error: unknown) => {
      if (error instanceof S3Refusal) return error.reply;
      throw error;
    });
}
