/** Picks a batch's method, and follows the products until they have given a solution. */
import { chooseBatchMethod, type Method } from '../../core/processing/clusters/method.ts';
import { type Batch, windowOf } from '../names/batch.ts';
import type { Services } from '../runtime/services.ts';
import type { ProductCache } from '../readers/product-cache.ts';
import type { BatchState } from '../storage/batch-state.ts';
import { type ProductIndex, productSetOf } from '../storage/product-index.ts';
import { awaitsAnyProduct, noteProducts, progressOfStations } from './progress.ts';

export interface ProductSources {
  readonly index: ProductIndex;
  readonly cache: ProductCache;
}

/** A batch keeps the method that has solved any of it: a new product revises nothing. */
export async function updateRoute(
  state: BatchState,
  batch: Batch,
  { index, cache }: ProductSources,
  services: Services,
): Promise<void> {
  const { configuration } = services;
  const isFixed = [progressOfStations(state), Object.values(state.clusters)].some((jobs) =>
    jobs.some(({ result }) => result?.status === 'solved'),
  );
  const isAwaited = awaitsAnyProduct(state);
  if (isFixed && !isAwaited) return;

  const window = windowOf(batch, configuration.windowHours);
  const entries = await index.select(window);
  const productSet = productSetOf(entries);
  if (isAwaited) noteProducts(state, productSet);
  if (isFixed || state.route?.productSet === productSet) return;

  const method: Method =
    configuration.method === 'auto'
      ? chooseBatchMethod(await cache.load(entries, services.bucket('products')), window, configuration)
      : configuration.method;
  if (state.route && state.route.method !== method) startAfresh(state);
  state.route = { method, productSet };
}

function startAfresh(state: BatchState): void {
  state.clusters = {};
  for (const progress of Object.values(state.stations)) {
    progress.generation = progress.requested + 1;
    progress.source = 'alone';
    progress.clocksKey = undefined;
  }
}
