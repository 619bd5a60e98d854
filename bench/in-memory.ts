/** Services whose buckets are a map, so that a benchmark measures neither S3 nor its emulator. */
import { randomUUID } from 'node:crypto';
import type { UtcMillis } from '../core/geodesy/time.ts';
import { type ConfigurationInput, configurationSchema } from '../functions/settings/configuration.ts';
import type { Bucket, Services } from '../functions/runtime/services.ts';

function unused(): never {
  throw new Error('the benchmark was not expected to need this');
}

const etags = new WeakMap<Uint8Array, string>();

function etagOf(bytes: Uint8Array): string {
  const etag = etags.get(bytes) ?? randomUUID();
  etags.set(bytes, etag);
  return etag;
}

/** For one writer, so every condition holds. */
export function inMemory(objects: Map<string, Uint8Array>, now: UtcMillis, input: ConfigurationInput = {}): Services {
  const bucket = (name: string): Bucket => ({
    get: async (key) => {
      const bytes = objects.get(`${name}/${key}`);
      return bytes && { bytes, etag: etagOf(bytes) };
    },
    head: async (key) => {
      const bytes = objects.get(`${name}/${key}`);
      return bytes && { etag: etagOf(bytes), metadata: {} };
    },
    put: async (key, bytes) => Boolean(objects.set(`${name}/${key}`, bytes)),
    stream: unused,
    list: async (prefix) => ({
      objects: [...objects]
        .filter(([path]) => path.startsWith(`${name}/${prefix}`))
        .map(([path, bytes]) => ({
          key: path.slice(name.length + 1),
          etag: '',
          sizeBytes: bytes.length,
          modifiedAt: now,
        })),
      folders: [],
    }),
  });
  return {
    configuration: configurationSchema.parse(input),
    queues: { send: async () => {} },
    log: { info(): void {}, warn(): void {}, error: unused },
    bucket,
    externalBucket: unused,
    copy: unused,
    readRange: unused,
    delete: unused,
    remote: unused,
    secret: unused,
    metric(): void {},
    now: () => now,
  };
}
