/**
 * `gnssmet serve`: the pipeline in real time, on loopback, with its state on disk. This process only stores and
 * answers; the functions run in others. The emulator of `gnssmet process` is not used, because it keeps no versions,
 * and stores an object apart from its notification: a kill between the two would lose an upload.
 */
import { randomUUID } from 'node:crypto';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { GnssmetError } from '../../../core/base/errors.ts';
import type { Configuration } from '../../../functions/settings/configuration.ts';
import type { Log } from '../../../functions/runtime/services.ts';
import { everySourceOf, polledHosts, withoutNetworkSources } from '../../../functions/settings/sources.ts';
import { streamsOf } from '../../../functions/settings/streams.ts';
import { BUCKET_NAMES, type FunctionName, triggersOf } from '../../../functions/topology/topology.ts';
import { terminalLog } from '../../terminal/terminal-log.ts';
import { localBucketName } from '../../remote/local-names.ts';
import { endpointAt, IDENTITY_PATH, readAddress, writeAddress } from '../../remote/server-address.ts';
import { Database, isDiskFault } from './database.ts';
import { copyDelivered } from './delivered-files.ts';
import { Dispatcher } from './dispatcher.ts';
import { listen, plainReply, type Route } from '../../http/routes.ts';
import { MessageStore } from './message-store.ts';
import { ObjectStore } from './object-store.ts';
import { s3Route } from './s3-route.ts';
import { sqsRoute } from './sqs-route.ts';
import { keepCollecting } from './stream-process.ts';
import { sendDueTicks } from './ticks.ts';
import { viewerRoute } from './viewer-route.ts';

const CHORE_MS = 250;
const FAULT_PAUSE_MS = 5000;
const EXPIRY_MS = 3_600_000;

export interface ServerOptions {
  readonly stateDir: string;
  readonly configuration: Configuration;
  /** By default the port of the last run if it is free, so that providers' access files stay good; otherwise any. */
  readonly port?: number;
  /** Whether `fetch` runs, and sources other than this machine's folders are polled or streamed. */
  readonly fetches?: boolean;
  readonly solverCount?: number;
  readonly retrySeconds?: number;
  /** False stores uploads and messages, and runs no function. */
  readonly runsFunctions?: boolean;
  /** Asked before S3, whose buckets' names they must keep clear of. */
  readonly routes?: readonly Route[];
  readonly log?: Log;
}

export interface LocalServer {
  readonly endpoint: string;
  close(): Promise<void>;
}

async function bind(
  { port, stateDir }: ServerOptions,
  routes: readonly Route[],
  log: Log,
  onFault: (error: unknown) => void,
): Promise<Server> {
  const wanted = port ?? (await readAddress(stateDir))?.port ?? 0;
  try {
    return await listen(wanted, routes, onFault);
  } catch (error) {
    if (port !== undefined) throw new GnssmetError(`cannot listen on port ${port}: ${(error as Error).message}`);
    log.warn('the port of the last run is taken: write the access files of providers again', { port: wanted });
    return listen(0, routes, onFault);
  }
}

/** Until the signal. A chore that fails, on a full disk perhaps, is tried again. */
async function repeat(everyMs: number, chore: () => unknown, log: Log, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    let pauseMs = everyMs;
    try {
      await chore();
    } catch (error) {
      log.error('the state folder cannot be written', { error });
      pauseMs = FAULT_PAUSE_MS;
    }
    await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
  }
}

/** No role can be assumed here. Every provider's access is presigned, so `ingest` must keep an inbox for each. */
function withoutRoles(configuration: Configuration): Configuration {
  const providers = configuration.providers.map((provider) => ({ ...provider, principals: [], externalId: undefined }));
  return { ...configuration, providers };
}

/** A core is left to the other lanes, except of two: they mostly wait while a batch is solved, and it would take twice as long. */
function defaultSolverCount(): number {
  const cores = availableParallelism();
  return cores > 2 ? cores - 1 : cores;
}

export async function startServer(options: ServerOptions): Promise<LocalServer> {
  const { stateDir, fetches = false, runsFunctions = true, log = terminalLog } = options;
  const configuration = fetches ? options.configuration : withoutNetworkSources(options.configuration);
  const database = new Database(stateDir);
  const stopping = new AbortController();
  const chores: Promise<void>[] = [];
  let http: Server | undefined;
  let dispatcher: Dispatcher | undefined;

  async function close(): Promise<void> {
    if (stopping.signal.aborted) return;
    stopping.abort();
    await Promise.all([dispatcher?.stop(), ...chores]);
    http?.close().closeAllConnections();
    database.close();
  }

  try {
    const messages = new MessageStore(database);
    const objects = new ObjectStore(database, messages, stateDir, triggersOf(configuration));
    const external = configuration.destinations.flatMap(({ bucket }) => bucket ?? []);
    const run = randomUUID();
    // Streams that this server does not hold may be held by `gnssmet stream`, which learns of them here.
    const sources = everySourceOf(configuration).map(
      ({ isStream }, at) => (isStream ? options.configuration : configuration).sources[at],
    );
    const reported = { ...configuration, sources };
    const routes: Route[] = [
      sqsRoute(database, messages),
      ({ path }) =>
        path === IDENTITY_PATH ? plainReply(200, JSON.stringify({ run, configuration: reported })) : undefined,
      ...(options.routes ?? []),
      ...(configuration.viewer.enabled ? [viewerRoute(objects)] : []),
      ({ path }) => (path === '/' ? plainReply(200, 'gnssmet is running. "gnssmet status" tells how.') : undefined),
      s3Route(objects, new Set([...BUCKET_NAMES.map(localBucketName), ...external])),
    ];
    http = await bind(options, routes, log, (error) => {
      if (isDiskFault(error)) dispatcher?.noteDiskFault();
      log.error('a request failed', { error });
    });
    const { port } = http.address() as AddressInfo;
    const endpoint = endpointAt(port);
    await writeAddress(stateDir, { format: 1, port, run });

    const every = (ms: number, chore: () => unknown): number => chores.push(repeat(ms, chore, log, stopping.signal));
    const folders = new Map([[localBucketName('downstream'), 'downstream'], ...external.map((b) => [b, b] as const)]);
    every(CHORE_MS, () => copyDelivered({ database, objects }, stateDir, folders, log));
    every(EXPIRY_MS, () => objects.expire(Date.now()));
    if (runsFunctions) {
      const { solverCount = defaultSolverCount(), retrySeconds = 5 } = options;
      const idle: FunctionName[] = fetches ? [] : ['fetch'];
      if (polledHosts(configuration).length === 0) idle.push('collect');
      if (configuration.packAfterDays === undefined) idle.push('pack');
      every(CHORE_MS, () => sendDueTicks(database, messages, Date.now(), idle));
      const working = { endpoint, configuration: withoutRoles(configuration), log, solverCount, retrySeconds, fetches };
      dispatcher = new Dispatcher(database, messages, working);
      if (streamsOf(configuration).length > 0)
        chores.push(keepCollecting({ endpoint, configuration }, log, stopping.signal));
    }
    return { endpoint, close };
  } catch (error) {
    await close();
    throw error;
  }
}
