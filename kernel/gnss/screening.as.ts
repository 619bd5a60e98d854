/**
 * Splits each satellite's phase into passes free of cycle slips, at the full data rate. The two detectors are those of
 * Blewitt (1990): the geometry-free phase and the Melbourne–Wübbena combination.
 */
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { valueOfRank } from '../algebra/order.as';
import { blank, Out, Values, zeros } from '../base/arrays.as';
import { CarrierColumns, Series } from './series.as';

const LONGEST_GAP_S = 150.0;
const GEOMETRY_FREE_LIMIT_M = 0.05;
/** The limit above holds up to this spacing, and grows in step beyond it. */
const GEOMETRY_FREE_SPACING_S = 60.0;
/** How fast the ionosphere may change the geometry-free phase while a pass has no trend yet. */
const IONOSPHERE_RATE_M_S = 0.003;
const WIDE_LANE_LIMIT_SIGMAS = 4.0;
const WIDE_LANE_LEAST_JUMP_CYCLES = 1.5;
const WIDE_LANE_PRIOR_SIGMA_CYCLES = 0.5;
const MILLISECOND_M = SPEED_OF_LIGHT_M_S / 1000;
const PHASE_ATTRIBUTES: u32 = 0xffff0000;

/** One satellite, as of its latest record. */
@unmanaged
class Track {
  record: i32;
  epoch: i32;
  codeMinusPhaseM: f64;
  pass: i32;
  attributes: u32;
  time: f64;
  geometryFreeM: f64;
  rateMS: f64;
  /** Of the wide lane over the pass. */
  count: f64;
  mean: f64;
  variance: f64;
}

function newTracks(count: i32): Values<Track> {
  const tracks = zeros<Track>(count);
  for (let id = 0; id < count; id++) {
    const track = blank<Track>();
    track.record = -1;
    track.epoch = -2;
    track.time = -Infinity;
    tracks[id] = track;
  }
  return tracks;
}

function samplingIntervalS(epochs: Values<f64>): f64 {
  const count = epochs.length - 1;
  if (count < 1) return 0;
  const steps = zeros<f64>(count);
  for (let i = 0; i < count; i++) steps[i] = epochs[i + 1] - epochs[i];
  return valueOfRank(steps, count, count >> 1);
}

/** Some receivers step their clock by whole milliseconds in the code alone, or in the phase alone. */
function clockJumpMs(series: Series, carriers: CarrierColumns, epoch: i32, tracks: Values<Track>): f64 {
  let votes = 0;
  let jumpMs = 0.0;
  // Of satellites that disagree the last by number counts, whatever the order of the records.
  let witness = -1;
  for (let record = i32(series.firstRecord[epoch]), end = i32(series.firstRecord[epoch + 1]); record < end; record++) {
    const id = i32(series.satellite[record]);
    if (carriers.pair[id] !== i32(series.pair[record])) continue;
    const track = tracks[id];
    const codeMinusPhaseM = series.code1M[record] - carriers.wavelength1M[id] * series.phase1Cycles[record];
    const stepM = codeMinusPhaseM - track.codeMinusPhaseM;
    const follows = track.epoch === epoch - 1;
    track.codeMinusPhaseM = codeMinusPhaseM;
    track.epoch = epoch;
    if (!follows) continue;
    const stepMs = abs(stepM) > MILLISECOND_M / 2 ? stepM / MILLISECOND_M : 0;
    const isJump = stepMs !== 0 && abs(stepMs - nearest(stepMs)) < 1e-4;
    votes += isJump ? 1 : -1;
    if (isJump && id > witness) {
      witness = id;
      jumpMs = nearest(stepMs);
    }
  }
  return votes > 0 ? jumpMs : 0;
}

function wideLaneOf(series: Series, carriers: CarrierColumns, record: i32, id: i32, phaseShiftM: f64): f64 {
  const codeCycles =
    series.code1M[record] / carriers.wavelength1M[id] + series.code2M[record] / carriers.wavelength2M[id];
  const narrowCodeM = carriers.narrowLaneM[id] * codeCycles;
  return (
    series.phase1Cycles[record] - series.phase2Cycles[record] + (phaseShiftM - narrowCodeM) / carriers.wideLaneM[id]
  );
}

function geometryFreeJumps(track: Track, changeM: f64, elapsedS: f64): bool {
  const limitM = GEOMETRY_FREE_LIMIT_M * (elapsedS > GEOMETRY_FREE_SPACING_S ? elapsedS / GEOMETRY_FREE_SPACING_S : 1);
  if (isNaN(track.rateMS)) return abs(changeM) > limitM + IONOSPHERE_RATE_M_S * elapsedS;
  return abs(changeM - track.rateMS * elapsedS) > limitM;
}

function startPass(track: Track, pass: i32, wideLane: f64): void {
  track.pass = pass;
  track.rateMS = NaN;
  track.count = 1;
  track.mean = wideLane;
  track.variance = WIDE_LANE_PRIOR_SIGMA_CYCLES * WIDE_LANE_PRIOR_SIGMA_CYCLES;
}

/** The noise changes with elevation, so the variance forgets; the mean does not. */
function addWideLane(track: Track, departure: f64): void {
  track.count += 1;
  track.variance += (departure * departure - track.variance) / (track.count < 27 ? track.count + 3 : 30);
  track.mean += departure / track.count;
}

/** Fills in the fields of `Screened`, and returns the usual spacing of the epochs. */
export function screenSeries(
  series: Series,
  carriers: CarrierColumns,
  passOf: Out<i32>,
  wideLaneCycles: Out<f64>,
  phaseShiftM: Out<f64>,
): f64 {
  const tracks = newTracks(carriers.pair.length);
  // Each record's successor on its track, or 0.
  const nextOf = zeros<i32>(passOf.length);
  for (let epoch = 0, shiftM = 0.0; epoch < series.epochs.length; epoch++) {
    shiftM += clockJumpMs(series, carriers, epoch, tracks) * MILLISECOND_M;
    phaseShiftM[epoch] = shiftM;
    for (
      let record = i32(series.firstRecord[epoch]), end = i32(series.firstRecord[epoch + 1]);
      record < end;
      record++
    ) {
      const id = i32(series.satellite[record]);
      if (carriers.pair[id] !== i32(series.pair[record])) continue;
      wideLaneCycles[record] = wideLaneOf(series, carriers, record, id, shiftM);
      if (tracks[id].record >= 0) nextOf[tracks[id].record] = record;
      tracks[id].record = record;
    }
  }

  const intervalS = samplingIntervalS(series.epochs);
  const longestGapS = max(LONGEST_GAP_S, 1.5 * intervalS);
  for (let epoch = 0, passCount = 0; epoch < series.epochs.length; epoch++) {
    const time = series.epochs[epoch];
    for (
      let record = i32(series.firstRecord[epoch]), end = i32(series.firstRecord[epoch + 1]);
      record < end;
      record++
    ) {
      const id = i32(series.satellite[record]);
      if (carriers.pair[id] !== i32(series.pair[record])) continue;
      const track = tracks[id];
      const elapsedS = time - track.time;
      const geometryFreeM =
        carriers.wavelength1M[id] * series.phase1Cycles[record] -
        carriers.wavelength2M[id] * series.phase2Cycles[record];
      const changeM = geometryFreeM - track.geometryFreeM;

      // A wide-lane jump is a slip if the next record keeps the new level, and otherwise a code outlier.
      const wideLane = wideLaneCycles[record];
      const departure = wideLane - track.mean;
      const limitCycles = max(WIDE_LANE_LIMIT_SIGMAS * sqrt(track.variance), WIDE_LANE_LEAST_JUMP_CYCLES);
      const departs = abs(departure) > limitCycles;
      const next = departs && nextOf[record] > 0 ? wideLaneCycles[nextOf[record]] : track.mean;
      const wideLaneJumps = abs(next - track.mean) > limitCycles && abs(next - wideLane) < limitCycles;

      const afterGap = elapsedS > longestGapS;
      const signalChanged = ((series.attributes[record] ^ track.attributes) & PHASE_ATTRIBUTES) !== 0;
      const lostLock = series.lossOfLock[record] !== 0;
      if (afterGap || signalChanged || lostLock || wideLaneJumps || geometryFreeJumps(track, changeM, elapsedS)) {
        startPass(track, 2 * ++passCount + i32(!afterGap), wideLane);
      } else {
        track.rateMS = changeM / elapsedS;
        if (departs) wideLaneCycles[record] = NaN;
        else addWideLane(track, departure);
      }
      passOf[record] = track.pass;
      track.time = time;
      track.geometryFreeM = geometryFreeM;
      track.attributes = series.attributes[record];
    }
  }
  return intervalS;
}
