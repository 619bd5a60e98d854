/**
 * Finds delays that no neighbour supports. A delay is compared with the range of its neighbours' and not with their
 * mean: however sharp a straight front is, a station that they surround has one of them on its own side.
 */
import { compareText } from '../../base/text-order.ts';
import type { Notice, ZtdEstimate } from '../../model/solution.ts';
import { type Geodetic, type LocalAxes, localAxes, toGeodetic, toLocal } from '../../geodesy/ellipsoid.ts';
import { geoidHeightM } from '../../geodesy/geoid.ts';
import { NeighbourIndex } from '../../geodesy/neighbours.ts';
import { subtract, type Vector3 } from '../../geodesy/vector.ts';
import { median } from '../../algebra/robust-statistics.ts';
import { standardAtmosphere } from '../../meteorology/standard-atmosphere.ts';
import { zenithHydrostaticDelayM } from '../../meteorology/zenith-delay.ts';
import type { QualitySettings } from './settings.ts';

const MOST_NEIGHBOURS = 12;
const USUAL_NEIGHBOURS = 5;
const LEAST_NEIGHBOURS = 3;
const WET_SCALE_HEIGHT_M = 2200;
/** If enough neighbours are this close in height, the others, which say less, are passed over in a second look. */
const SIMILAR_HEIGHT_M = 500;
/** How wrong a move in height can be: air 20 K off the standard, and half of the change in wet delay. */
const MOVE_ERROR = { perMetre: 2e-5, wetShare: 0.5 };
/** A shower, a dry slot or a moist tongue between the neighbours. It grows with their distance, and in air wetter than `moistM`. */
const LOCAL_WEATHER = { baseM: 0.012, perKmM: 0.0002, moistM: 0.2 };
/** A front that has reached a station at the network's edge, and none of its neighbours yet. */
const UNSEEN_FRONT = { perKmM: 0.005, mostM: 0.08 };
const FORMAL_SIGMAS = 3;

export interface CheckedSite {
  readonly code: string;
  readonly positionM: Vector3;
  readonly place: Geodetic;
  readonly aboveSeaM: number;
  /** Of the standard atmosphere. */
  readonly hydrostaticM: number;
}

export interface CheckedDelay {
  readonly site: CheckedSite;
  readonly ztd: ZtdEstimate;
}

interface Witness {
  readonly code: string;
  readonly distanceKm: number;
  readonly azimuthRad: number;
  readonly riseM: number;
  /** Its ZTD at the height of the station that is judged, and how wrong that move can be. */
  readonly movedM: number;
  readonly moveErrorM: number;
  readonly sigmaM: number;
  readonly fastChangeM: number;
}

export function checkedSite(code: string, positionM: Vector3): CheckedSite {
  const place = toGeodetic(positionM);
  const aboveSeaM = place.heightM - geoidHeightM(place);
  const hydrostaticM = zenithHydrostaticDelayM(standardAtmosphere(aboveSeaM).pressureHpa, place);
  return { code, positionM, place, aboveSeaM, hydrostaticM };
}

/** Who is near whom. Sites are known by their places in the list. */
class Layout {
  readonly sites: readonly CheckedSite[];
  /** In order of code, which settles ties. */
  readonly order: readonly number[];
  /** Of each site: none, or the one nearest to it. */
  readonly nearest: readonly number[][];
  readonly reachKm: number;
  readonly #index: NeighbourIndex<number>;

  constructor(sites: readonly CheckedSite[], reachKm: number) {
    this.sites = sites;
    this.reachKm = reachKm;
    this.order = [...sites.keys()].sort((a, b) => compareText(sites[a].code, sites[b].code));
    this.#index = new NeighbourIndex(this.order, (at) => sites[at].place);
    this.nearest = sites.map((_, at) => this.around(at, 1));
  }

  around(at: number, count: number): number[] {
    const { place } = this.sites[at];
    return this.#index.nearest(place, count, this.reachKm, (other) => other !== at).map(({ item }) => item);
  }
}

/** By its first site. The times of a batch mostly have the same sites. */
const layouts = new WeakMap<CheckedSite, Layout>();

function layoutOf(sites: readonly CheckedSite[], reachKm: number): Layout {
  const known = layouts.get(sites[0]);
  const isSame =
    known?.reachKm === reachKm &&
    known.sites.length === sites.length &&
    known.sites.every((site, at) => site === sites[at]);
  const layout = isSame ? known : new Layout(sites, reachKm);
  layouts.set(sites[0], layout);
  return layout;
}

/** `delays` are of one time, and good as far as is known. The flags do not depend on their order. */
export function neighbourFlags<Delay extends CheckedDelay>(
  delays: readonly Delay[],
  settings: QualitySettings,
): Map<Delay, Notice> {
  const flags = new Map<Delay, Notice>();
  if (!settings.neighbourCheck || delays.length <= LEAST_NEIGHBOURS) return flags;
  const sites = delays.map(({ site }) => site);
  const layout = layoutOf(sites, settings.neighbourDistanceKm);
  for (const at of layout.order) {
    const delay = delays[at];
    if (layout.nearest[at].every((other) => vouches(delays[other], delay, settings))) continue;
    const axes = localAxes(delay.site.place);
    const near = layout.around(at, MOST_NEIGHBOURS).map((other) => witnessOf(delays[other], delay.site, axes));
    const level = near.filter(({ riseM }) => Math.abs(riseM) <= SIMILAR_HEIGHT_M);
    const flag =
      judge(delay, innermost(near), settings) ??
      (level.length < near.length ? judge(delay, innermost(level), settings) : undefined);
    if (flag) flags.set(delay, flag);
  }
  return flags;
}

/** Whether the nearest neighbour is in both looks, and agrees within the least that `judge` can allow. Most do. */
function vouches(nearest: CheckedDelay, { site, ztd }: CheckedDelay, { toleranceFactor }: QualitySettings): boolean {
  const { riseM, movedM } = movedTo(site, nearest);
  return Math.abs(riseM) <= SIMILAR_HEIGHT_M && Math.abs(ztd.valueM - movedM) <= toleranceFactor * LOCAL_WEATHER.baseM;
}

function movedTo(
  judged: CheckedSite,
  { site, ztd }: CheckedDelay,
): { riseM: number; wetChangeM: number; movedM: number } {
  const riseM = judged.aboveSeaM - site.aboveSeaM;
  const wetM = ztd.valueM - site.hydrostaticM;
  const wetChangeM = wetM * Math.expm1(-riseM / WET_SCALE_HEIGHT_M);
  return { riseM, wetChangeM, movedM: judged.hydrostaticM + wetM + wetChangeM };
}

/** The usual number, and more if that makes them surround the station. Distant ones would only widen the range. */
function innermost(nearestFirst: readonly Witness[]): readonly Witness[] {
  for (let count = USUAL_NEIGHBOURS; count <= nearestFirst.length; count++) {
    if (surround(nearestFirst.slice(0, count))) return nearestFirst.slice(0, count);
  }
  return nearestFirst.slice(0, USUAL_NEIGHBOURS);
}

function witnessOf(delay: CheckedDelay, judged: CheckedSite, axes: LocalAxes): Witness {
  const { site, ztd } = delay;
  const { east, north } = toLocal(subtract(site.positionM, judged.positionM), axes);
  const { riseM, wetChangeM, movedM } = movedTo(judged, delay);
  return {
    code: site.code,
    distanceKm: Math.hypot(east, north) / 1000,
    azimuthRad: Math.atan2(east, north),
    riseM,
    movedM,
    moveErrorM: Math.hypot(MOVE_ERROR.perMetre * riseM, MOVE_ERROR.wetShare * wetChangeM),
    sigmaM: ztd.sigmaM,
    fastChangeM: ztd.fastChangeM ?? 0,
  };
}

function judge(
  { site, ztd }: CheckedDelay,
  witnesses: readonly Witness[],
  settings: QualitySettings,
): Notice | undefined {
  if (witnesses.length < LEAST_NEIGHBOURS) return undefined;
  const distancesKm = witnesses.map(({ distanceKm }) => distanceKm);
  const wetM = median(witnesses.map(({ movedM }) => movedM)) - site.hydrostaticM;
  const localM =
    (LOCAL_WEATHER.baseM + LOCAL_WEATHER.perKmM * median(distancesKm)) * Math.max(1, wetM / LOCAL_WEATHER.moistM);
  const frontM = surround(witnesses) ? 0 : Math.min(UNSEEN_FRONT.mostM, UNSEEN_FRONT.perKmM * Math.min(...distancesKm));
  const side = Math.sign(ztd.valueM - witnesses[0].movedM);
  // A storm cell can cover one station alone, or all but one. It differs from a bias in that it was seen to arrive.
  const comparisons = witnesses.map(({ code, movedM, moveErrorM, sigmaM, fastChangeM }) => ({
    code,
    apartM: side * (ztd.valueM - movedM),
    allowedM:
      Math.max(side * ((ztd.fastChangeM ?? 0) - fastChangeM), 0) +
      settings.toleranceFactor * Math.hypot(localM, frontM, moveErrorM, FORMAL_SIGMAS * Math.hypot(ztd.sigmaM, sigmaM)),
  }));
  if (comparisons.some(({ apartM, allowedM }) => apartM <= allowedM)) return undefined;
  const [closest] = comparisons.sort((a, b) => a.apartM - b.apartM);
  return {
    code: 'neighbours-disagree',
    message:
      `the ZTD is at least ${Math.round(1000 * closest.apartM)} mm ${side > 0 ? 'above' : 'below'} those of ` +
      `${witnesses.length} neighbours within ${Math.ceil(Math.max(...distancesKm))} km, moved to this height; ` +
      `weather and errors explain ${Math.round(1000 * closest.allowedM)} mm against ${closest.code}, the closest in value`,
  };
}

/** Whether no straight line through the station has them all on one side. */
function surround(witnesses: readonly Witness[]): boolean {
  const azimuths = witnesses.map(({ azimuthRad }) => azimuthRad).sort((a, b) => a - b);
  return azimuths.every((azimuth, i) => (azimuths.at(i + 1) ?? azimuths[0] + 2 * Math.PI) - azimuth < Math.PI);
}
