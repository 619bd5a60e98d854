/** Finds out what each product file holds, and later loads those that a window needs. */
import { extentWithin } from '../span/span-plan.ts';
import { type ProductFile, readProductFile } from '../../formats/products/product-file.ts';
import { NoModelError, nwpReader } from '../../formats/nwp/nwp-file.ts';
import { isMetFile } from '../../formats/weather/met-file.ts';
import { FILE_KIND_NAMES, isProductKind, recognise } from '../../formats/text/recognise.ts';
import { type GpsSpan, SECONDS_PER_HOUR, widened } from '../../geodesy/time.ts';
import type { Products } from '../../model/products.ts';
import { chooseProducts } from '../products/choice.ts';
import { matchedProducts } from '../products/foreign-clocks.ts';
import { frameMismatches, strayAttitudes, strayClocks } from '../products/mismatches.ts';
import { type ProductTraits, traitsOf } from '../products/traits.ts';
import { DecodedFiles, type Decoder, type FileStore, type MemberAddress, READ_AS_WEATHER } from './decoded-files.ts';
import { type Role, readRole } from './role.ts';

/** Interpolation draws on orbits and pole positions from beyond the window. */
const MARGIN_S = 18 * SECONDS_PER_HOUR;

export interface ProductSource extends Pick<ProductFile, 'kind' | 'name' | 'sha256' | 'span'> {
  readonly traits?: ProductTraits;
  readonly address: MemberAddress;
  readonly read: () => Promise<ProductFile>;
}

type DecodedProduct = ProductFile & { readonly traits: ProductTraits };

/** A NetCDF file of something else is passed over, like any other stray file. */
const openModel: Decoder<DecodedProduct>['openModel'] = (head, name) => {
  const reader = nwpReader(head, name);
  return {
    push: (chunk) => reader.push(chunk),
    async finish() {
      try {
        const file = await reader.finish();
        const heldBytes = (file.products.nwp ?? []).reduce((sum, { counts }) => sum + counts.byteLength, 0);
        return { content: { ...file, traits: { productClass: 'unknown' } }, heldBytes };
      } catch (error) {
        if (error instanceof NoModelError) return 'it is a NetCDF file, but holds no weather model';
        throw error;
      }
    },
  };
};

/** A solve needs no weather model, so only its caller asks for them. */
export function decodedProducts(store: FileStore, withModels = false, used?: GpsSpan): DecodedFiles<DecodedProduct> {
  const decode: Decoder<DecodedProduct>['decode'] = ({ bytes }, name) => {
    const kind = recognise(bytes);
    if ((kind === undefined || !isProductKind(kind)) && isMetFile(bytes)) return READ_AS_WEATHER;
    if (kind !== undefined && !isProductKind(kind))
      return `it is ${FILE_KIND_NAMES[kind]}, which is not used as a product`;
    const file = readProductFile(bytes, name, used);
    // Copying the file takes its hash. A table of clocks or attitudes keeps nothing of its text.
    const decoded = { content: { ...file, traits: traitsOf(file, bytes) }, heldBytes: bytes.length };
    if (kind === 'clock' || kind === 'orbex') store.release?.(bytes);
    return decoded;
  };
  return new DecodedFiles({ decode, ...(withModels && { openModel }) }, store);
}

export async function indexProducts(role: Role, observed?: readonly GpsSpan[]): Promise<ProductSource[]> {
  const { store, log } = role;
  const used = observed?.reduce((all, { start, end }) => ({
    start: start < all.start ? start : all.start,
    end: end > all.end ? end : all.end,
  }));
  const files = decodedProducts(store, true, used);
  const sources: ProductSource[] = [];
  await readRole(role, files, (member, address) => {
    const { kind, name, sha256, span, traits, warnings } = member.content;
    for (const warning of [...member.warnings, ...warnings]) log.warn('product-file', `${name}: ${warning}`);
    sources.push({ kind, name, sha256, span, traits, address, read: files.reader(address.path, address.index) });
  });
  for (const mismatch of frameMismatches(sources)) log.warn('product-file', mismatch);
  for (const { name } of [...strayClocks(sources), ...strayAttitudes(sources)])
    log.warn('product-file', `${name}: is not used, as the orbits given are of another product line`);
  return sources;
}

/**
 * The best files for a window, of which `period` is delivered. Of a kind that has none within it, the earliest and the latest are
 * added, so that the message about the missing product can say what time the given ones cover.
 */
export function productsNear(sources: readonly ProductSource[], window: GpsSpan, period = window): ProductSource[] {
  const reaches = ({ span }: ProductSource, limits: GpsSpan): boolean => !span || !!extentWithin([span], limits);
  const chosen = new Set(sources.filter((source) => reaches(source, widened(window, MARGIN_S))));
  for (const ofKind of Map.groupBy(sources, ({ kind }) => kind).values()) {
    if (ofKind.some((source) => reaches(source, window))) continue;
    ofKind.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
    chosen.add(ofKind[0]).add(ofKind[ofKind.length - 1]);
  }
  // Barometers are checked against grids from before the window too.
  const isGrid = ({ kind }: ProductSource): boolean => kind === 'vmf3' || kind === 'nwp';
  const near = sources.filter((source) => chosen.has(source));
  const others = near.filter((source) => !isGrid(source));
  return [...chooseProducts(others, window, period), ...near.filter(isGrid)];
}

export async function loadProducts(sources: readonly ProductSource[]): Promise<Products> {
  const files: ProductFile[] = [];
  for (const source of sources) files.push(await source.read());
  return matchedProducts(files);
}
