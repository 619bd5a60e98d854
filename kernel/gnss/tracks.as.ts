/** Surveys a series by track, which is a satellite and a pair of bands. */
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { median } from '../algebra/order.as';
import { In, Out, zeros } from '../base/arrays.as';

/** Over this much change in range, neighbouring channels differ by 7 m, well above the code's noise. */
const CHANNEL_BASELINE_M = 20_000.0;
const LEAST_CHANNEL_ESTIMATES = 5;

/** Both results are by satellite and then by pair. */
export function countTracks(
  satellite: In<u16>,
  pair: In<u8>,
  pairLimit: i32,
  counts: Out<i32>,
  firstRecords: Out<i32>,
): void {
  for (let record = satellite.length - 1; record >= 0; record--) {
    const track = i32(satellite[record]) * pairLimit + i32(pair[record]);
    counts[track] += 1;
    firstRecords[track] = record;
  }
}

/**
 * The frequency of each satellite's first band, from the cycles that its phase turns per metre of code. `wanted` is
 * the count of a satellite's records on the pair, or 0 to pass it over. NaN if the range changed too little.
 */
export function measureFrequencies(
  satellite: In<u16>,
  pair: In<u8>,
  code1M: In<f64>,
  phase1Cycles: In<f64>,
  wantedPairs: In<i32>,
  wanted: In<i32>,
  frequenciesHz: Out<f64>,
): void {
  const starts = zeros<i32>(wanted.length + 1);
  for (let id = 0; id < wanted.length; id++) starts[id + 1] = starts[id] + wanted[id];
  const estimates = zeros<f64>(starts[wanted.length]);
  const counts = zeros<i32>(wanted.length);
  const from = zeros<i32>(wanted.length).fill(-1);
  for (let record = 0; record < satellite.length; record++) {
    const id = i32(satellite[record]);
    if (wanted[id] === 0 || i32(pair[record]) !== wantedPairs[id]) continue;
    if (from[id] < 0) from[id] = record;
    const rangeM = code1M[record] - code1M[from[id]];
    if (!(abs(rangeM) >= CHANNEL_BASELINE_M)) continue;
    estimates[starts[id] + counts[id]] =
      (SPEED_OF_LIGHT_M_S * (phase1Cycles[record] - phase1Cycles[from[id]])) / rangeM;
    counts[id] += 1;
    from[id] = record;
  }
  for (let id = 0; id < wanted.length; id++)
    frequenciesHz[id] = counts[id] < LEAST_CHANNEL_ESTIMATES ? NaN : median(estimates.from(starts[id]), counts[id]);
}
