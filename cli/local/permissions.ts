/** The emulator has no IAM. This holds each function to what the topology grants it, so that a gap shows here first. */
import type { Bucket, Services } from '../../functions/runtime/services.ts';
import type { Permissions } from '../../functions/topology/function-description.ts';
import { type BucketName, FUNCTIONS, type FunctionName } from '../../functions/topology/topology.ts';

export function withPermissions(name: FunctionName, services: Services): Services {
  return heldTo(FUNCTIONS[name], name, services);
}

export function heldTo(permissions: Permissions, name: string, services: Services): Services {
  const { access, sends, reachesDestinations, secrets } = permissions;

  function demand(granted: boolean, what: string): void {
    if (!granted) throw new Error(`the topology does not let ${name} ${what}`);
  }

  function demandAction(action: 'read' | 'write' | 'delete', bucket: BucketName, key: string): void {
    demand(
      access.some((grant) => grant.bucket === bucket && key.startsWith(grant.prefix) && grant.actions.includes(action)),
      `${action} ${bucket}/${key}`,
    );
  }

  function mayList(bucket: BucketName): boolean {
    return access.some((grant) => grant.bucket === bucket && grant.actions.includes('list'));
  }

  function guarded(bucketName: BucketName): Bucket {
    const bucket = services.bucket(bucketName);
    async function read<Found>(key: string, request: () => Promise<Found>): Promise<Found> {
      demandAction('read', bucketName, key);
      const found = await request();
      demand(found !== undefined || mayList(bucketName), `find ${bucketName}/${key} missing`);
      return found;
    }
    return {
      get: (key, versionId) => read(key, () => bucket.get(key, versionId)),
      stream: (key, versionId) => read(key, () => bucket.stream(key, versionId)),
      async list(prefix, options) {
        demand(mayList(bucketName), `list ${bucketName}`);
        return bucket.list(prefix, options);
      },
      head: (key) => read(key, () => bucket.head(key)),
      async put(key, bytes, options) {
        demandAction('write', bucketName, key);
        if (typeof options?.replacing === 'string') demandAction('read', bucketName, key);
        return bucket.put(key, bytes, options);
      },
    };
  }

  return {
    ...services,
    bucket: guarded,
    externalBucket(bucket, options) {
      demand(reachesDestinations === true, `reach ${bucket}`);
      return services.externalBucket(bucket, options);
    },
    async secret(secret) {
      demand(secrets?.(services.configuration).includes(secret) === true, `read the secret ${secret}`);
      return services.secret(secret);
    },
    async copy(from, to) {
      demandAction('read', from.bucket, from.key);
      demandAction('write', to.bucket, to.key);
      const found = await services.copy(from, to);
      demand(found || mayList(from.bucket), `find ${from.bucket}/${from.key} missing`);
      return found;
    },
    async readRange(from, range) {
      demandAction('read', from.bucket, from.key);
      return services.readRange(from, range);
    },
    async delete(at, etag) {
      for (const action of ['read', 'delete'] as const) demandAction(action, at.bucket, at.key);
      return services.delete(at, etag);
    },
    queues: {
      async send(envelopes) {
        for (const { queue } of envelopes) demand(sends.includes(queue), `send to ${queue}`);
        return services.queues.send(envelopes);
      },
    },
  };
}
