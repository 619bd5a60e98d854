/** Averages the Melbourne–Wübbena combination around the solved epochs. */
import { In, Out, Values, zeros } from '../base/arrays.as';
import { Screened } from './series.as';

/** `corrections` have an entry for each satellite, band and capital letter, or none at all. */
const LETTERS = 32;

function correctionOf(corrections: Values<f64>, satellite: i32, attributes: u32): f64 {
  if (corrections.length === 0) return 0;
  let sum = 0.0;
  for (let band = 0; band < 2; band++) {
    const letter = ((attributes >> (8 * band)) & 0xff) - 0x40;
    if (letter < u32(LETTERS)) sum += corrections[(2 * satellite + band) * LETTERS + letter];
  }
  return sum;
}

/** For each of `centres`, over the records of its pass within `reachS` of it. A centre of −1 is passed over. */
export function averageWideLanes(
  epochs: In<f64>,
  firstRecord: In<u32>,
  satellite: In<u16>,
  attributes: In<u32>,
  screened: Screened,
  corrections: In<f64>,
  satelliteLimit: i32,
  centres: In<i32>,
  reachS: f64,
  means: Out<f64>,
): void {
  const epochOf = zeros<i32>(satellite.length);
  // The neighbours in the same pass, or −1.
  const earlier = zeros<i32>(satellite.length);
  const later = zeros<i32>(satellite.length);
  const latest = zeros<i32>(satelliteLimit).fill(-1);
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    for (let record = i32(firstRecord[epoch]), end = i32(firstRecord[epoch + 1]); record < end; record++) {
      if (screened.passOf[record] === 0) continue;
      const before = latest[satellite[record]];
      const goesOn = before >= 0 && screened.passOf[before] === screened.passOf[record];
      epochOf[record] = epoch;
      earlier[record] = goesOn ? before : -1;
      later[record] = -1;
      if (goesOn) later[before] = record;
      latest[satellite[record]] = record;
    }
  }
  for (let i = 0; i < centres.length; i++) {
    const centre = centres[i];
    if (centre < 0) continue;
    const time = epochs[epochOf[centre]];
    let record = centre;
    while (earlier[record] >= 0 && time - epochs[epochOf[earlier[record]]] <= reachS) record = earlier[record];
    let sum = 0.0;
    let count = 0.0;
    for (; record >= 0 && epochs[epochOf[record]] - time <= reachS; record = later[record]) {
      if (isNaN(screened.wideLaneCycles[record])) continue;
      sum += screened.wideLaneCycles[record] + correctionOf(corrections, satellite[record], attributes[record]);
      count++;
    }
    means[i] = sum / count;
  }
}
