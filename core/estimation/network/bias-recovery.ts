/**
 * The phase biases that go with a network's clocks. With the double differences fixed, each ambiguity is integers plus
 * a part of its satellite and a part of its receiver (Ge et al. 2008). The parts are found one from another, outwards
 * from one receiver, and each lasts as long as its clock is continuous.
 */
import { evaluate } from '../../algebra/least-squares.ts';
import { expressionOf } from '../../algebra/substitution.ts';
import { gpsSeconds } from '../../geodesy/time.ts';
import type { Arc } from '../../gnss/arcs.ts';
import { bandDigits } from '../../gnss/phase-bias-terms.ts';
import type { Carriers } from '../../gnss/signals.ts';
import type { LaneBias, LaneBiases } from '../../model/phase-biases.ts';
import type { ClockTable } from '../../model/products.ts';
import type { Adjustment } from '../adjustment.ts';
import { meanWideLane, narrowLaneCycles, offInteger } from '../integer-rules.ts';
import { signalGroupOf } from '../signal-group.ts';
import type { Ambiguities } from './ambiguity-fixing.ts';
import { arcsOf } from './double-differences.ts';
import type { NetworkModel } from './network-model.ts';

/** Arcs that fixed differences tie agree exactly. One that only floats tie may be this far off and still count. */
const AGREEING_CYCLES = 0.1;
const LEAST_AGREEING_SHARE = 0.75;
/** One arc agrees with itself whatever it is. */
const LEAST_AGREEING_ARCS = 2;

type Lanes = Pick<LaneBias, 'wideLaneCycles' | 'ionosphereFreeM'>;

/** A satellite or a receiver, on one pair of bands and over one continuous stretch. */
interface Part {
  readonly links: Link[];
  value?: Lanes & Pick<LaneBias, 'datum'>;
}

interface SatellitePart extends Part {
  readonly identity: Pick<LaneBias, 'satellite' | 'bands' | 'validity'>;
}

/** A fixed arc. */
interface Link extends Lanes {
  readonly ends: readonly [Part, Part];
  readonly carriers: Carriers;
  readonly weight: number;
}

/** Undefined if too little was fixed to give any. */
export function recoverBiases(
  adjustment: Adjustment<NetworkModel>,
  ambiguities: Ambiguities,
  clocks: ClockTable,
): LaneBiases | undefined {
  const { satellites, receivers } = linkedParts(adjustment, ambiguities, clocks);
  const open = new Set([...receivers, ...satellites]);
  /** Of each part's links to those that are found. */
  const knownWeights = new Map<Part, number>();
  const knownWeight = (part: Part): number => knownWeights.get(part) ?? 0;
  const heaviest = (weigh: (part: Part) => number): Part => [...open].reduce((a, b) => (weigh(b) > weigh(a) ? b : a));
  for (let datum = -1; open.size > 0; ) {
    let part = heaviest(knownWeight);
    if (knownWeight(part) > 0) part.value = { ...fit(part).lanes, datum };
    else {
      part = heaviest(({ links }) => weightOf(links));
      part.value = { wideLaneCycles: 0, ionosphereFreeM: 0, datum: ++datum };
    }
    for (const link of part.links) knownWeights.set(farEnd(link, part), knownWeight(farEnd(link, part)) + link.weight);
    open.delete(part);
  }
  // The first parts were found from few arcs, and now have all of theirs.
  for (const part of receivers) part.value = { ...part.value!, ...fit(part).lanes };
  const biases = satellites.flatMap((part): LaneBias[] => {
    const { lanes, agreeing } = fit(part);
    const isSure =
      agreeing.length >= LEAST_AGREEING_ARCS && weightOf(agreeing) >= LEAST_AGREEING_SHARE * weightOf(part.links);
    return isSure ? [{ ...part.identity, ...lanes, datum: part.value!.datum }] : [];
  });
  return biases.length > 0 ? { kind: 'lanes', codes: 'observed', withAntennaOffsets: false, biases } : undefined;
}

function farEnd({ ends }: Link, part: Part): Part {
  return ends[0] === part ? ends[1] : ends[0];
}

function weightOf(links: readonly Pick<Link, 'weight'>[]): number {
  return links.reduce((sum, { weight }) => sum + weight, 0);
}

/** The value that most of a part's arcs agree on, up to integers, given the parts at their far ends that are known. */
function fit(part: Part): { lanes: Lanes; agreeing: Link[] } {
  const seen = part.links.flatMap((link): Link[] => {
    const far = farEnd(link, part).value;
    if (!far) return [];
    const wideLaneCycles = link.wideLaneCycles - far.wideLaneCycles;
    return [{ ...link, wideLaneCycles, ionosphereFreeM: link.ionosphereFreeM - far.ionosphereFreeM }];
  });
  const agreeingWith = (pivot: Link): Link[] =>
    seen.filter(({ wideLaneCycles, ionosphereFreeM, carriers }) => {
      const whole = Math.round(wideLaneCycles - pivot.wideLaneCycles);
      const cycles = narrowLaneCycles(ionosphereFreeM - pivot.ionosphereFreeM, whole, carriers);
      return Math.abs(offInteger(cycles)) <= AGREEING_CYCLES;
    });
  let [pivot] = seen.sort((a, b) => b.weight - a.weight);
  let agreeing = agreeingWith(pivot);
  // None can do better than one that all agree with.
  for (let i = 1; i < seen.length && agreeing.length < seen.length; i++) {
    const rivals = agreeingWith(seen[i]);
    if (weightOf(rivals) > weightOf(agreeing)) [pivot, agreeing] = [seen[i], rivals];
  }
  const shift = agreeing.reduce(
    (sum, each) => sum + each.weight * offInteger(each.wideLaneCycles - pivot.wideLaneCycles),
    0,
  );
  const wideLaneCycles = pivot.wideLaneCycles + shift / weightOf(agreeing);
  return { lanes: { wideLaneCycles, ionosphereFreeM: pivot.ionosphereFreeM }, agreeing };
}

function linkedParts(
  { model, values }: Adjustment<NetworkModel>,
  ambiguities: Ambiguities,
  clocks: ClockTable,
): { satellites: SatellitePart[]; receivers: Part[] } {
  const fixedArcs = new Set(ambiguities.fixed.flatMap(({ difference }) => arcsOf(difference)));
  const satellites = new Map<string, SatellitePart>();
  const receivers: Part[] = [];
  for (const { station } of model.stations) {
    const latest = new Map<string, { part: Part; lastEpoch: number }>();
    for (const arc of station.arcs.toSorted((a, b) => a.firstEpoch - b.firstEpoch)) {
      const { satellite, carriers, firstEpoch, lastEpoch, weight } = arc;
      const group = signalGroupOf(arc);
      if (group === undefined) continue;
      let stretch = latest.get(group);
      if (!stretch || firstEpoch > stretch.lastEpoch) {
        stretch = { part: { links: [] }, lastEpoch: 0 };
        latest.set(group, stretch);
        receivers.push(stretch.part);
      }
      stretch.lastEpoch = Math.max(stretch.lastEpoch, lastEpoch);

      const validity = fixedArcs.has(arc) ? continuousAround(arc, clocks) : undefined;
      if (!validity) continue;
      const identity = { satellite, bands: bandDigits(carriers), validity };
      const key = JSON.stringify(identity);
      if (!satellites.has(key)) satellites.set(key, { identity, links: [] });
      const form = expressionOf(model.ambiguities.get(arc)!, model.substitutes);
      const link: Link = {
        ends: [satellites.get(key)!, stretch.part],
        carriers,
        wideLaneCycles: meanWideLane(arc).cycles,
        ionosphereFreeM: arc.ambiguityM + form.constant + evaluate(form, values),
        weight,
      };
      for (const end of link.ends) end.links.push(link);
    }
  }
  return { satellites: [...satellites.values()], receivers: receivers.filter(({ links }) => links.length > 0) };
}

/** From the clock's break before the arc to the epoch before its next. Undefined if it breaks inside the arc. */
function continuousAround(
  { satellite, firstEpoch, lastEpoch }: Arc,
  { epochs, satellites }: ClockTable,
): LaneBias['validity'] | undefined {
  const breaks = satellites.get(satellite)?.breaks;
  if (!breaks) return undefined;
  const first = Math.max(breaks.lastIndexOf(1, firstEpoch), 0);
  const next = breaks.indexOf(1, firstEpoch + 1);
  const last = (next < 0 ? epochs.length : next) - 1;
  if (last < lastEpoch) return undefined;
  return { start: gpsSeconds(epochs[first]), end: gpsSeconds(epochs[last]) };
}
