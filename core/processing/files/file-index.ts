/** Sorts the given files by their content, whichever role they were given in. */
import type { GpsSpan } from '../../geodesy/time.ts';
import type { DecodedFiles, FileStore } from './decoded-files.ts';
import { type CodedFile, indexObservations, type NamedSource } from './observation-index.ts';
import type { InputLog, Role, SharedReader } from './role.ts';
import { indexProducts, type ProductSource } from './product-index.ts';
import { readWeather, type Weather } from './weather-index.ts';

export interface FileIndex {
  readonly observations: readonly NamedSource[];
  readonly products: readonly ProductSource[];
  readonly weather: Weather;
}

export interface GivenFiles extends Readonly<Record<'observations' | 'products' | 'met', readonly string[]>> {
  /** The paths of further products, once it is known which times are observed. */
  readonly moreProducts?: (observed: readonly GpsSpan[]) => Promise<readonly string[]>;
}

/** Undefined if no observations are usable. A `pool` keeps what it reads in `files`. */
export async function indexFiles(
  given: GivenFiles,
  store: FileStore,
  log: InputLog,
  files: DecodedFiles<CodedFile>,
  pool?: SharedReader<CodedFile> & { preload(productPaths: readonly string[]): void },
): Promise<FileIndex | undefined> {
  const isAmong = (paths: readonly string[]): ((path: string) => boolean) => {
    const identities = new Set(paths.map((path) => store.identity(path)));
    return (path) => identities.has(store.identity(path));
  };
  const strayWeather: string[] = [];
  const failedFiles = new Set<string>();
  const role = (name: string, paths: readonly string[], others: readonly string[]): Role => ({
    name,
    paths,
    store,
    log,
    hasOtherRole: isAmong(others),
    onWeather: (path) => void strayWeather.push(path),
    // A file that was given in two roles, and fits neither, is reported once.
    onFailure(path, message) {
      if (!failedFiles.has(store.identity(path))) log.fail(message);
      failedFiles.add(store.identity(path));
    },
  });

  const observations = await indexObservations(role('observations', given.observations, given.products), files, pool);
  if (observations.length === 0) return undefined;
  const observed = observations.flatMap(({ spans }) => spans);
  const isGiven = isAmong(given.products);
  const more = ((await given.moreProducts?.(observed)) ?? []).filter((path) => !isGiven(path));
  const productPaths = [...more, ...given.products];
  pool?.preload(productPaths);
  const products = await indexProducts(role('products', productPaths, given.observations), observed);
  // Those given as weather come last, so that they win where two files give the same time.
  const weatherPaths = new Map([...strayWeather, ...given.met].map((path) => [store.identity(path), path]));
  const weatherRole = role('surface weather', [...weatherPaths.values()], [...given.observations, ...productPaths]);
  const weather = await readWeather(weatherRole, observed);
  const isIndexed = isAmong(productPaths);
  const gridPaths = weather.gridPaths.filter((path) => !isIndexed(path));
  products.push(...(await indexProducts(role('products', gridPaths, gridPaths))));
  return { observations, products, weather };
}
