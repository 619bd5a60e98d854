/** The loops of core/algebra/conditioning.ts. `estimates` are the values, followed by their covariance by rows. */
import { In, InOut, Out, Values, zeros } from '../base/arrays.as';
import { addMultiple } from './substitution.as';

function varianceOf(estimates: Values<f64>, count: i32, from: i32, to: i32): f64 {
  const covariance = estimates.from(count);
  return covariance[from * count + from] + covariance[to * count + to] - 2 * covariance[from * count + to];
}

/** Also joins the sets of the two members. */
export function holdDifference(estimates: InOut<f64>, sets: InOut<i32>, from: i32, to: i32, value: f64): void {
  const count = sets.length;
  const covariance = estimates.from(count);
  const variance = varianceOf(estimates, count, from, to);
  const cross = zeros<f64>(count);
  for (let i = 0; i < count; i++) cross[i] = covariance[to * count + i] - covariance[from * count + i];
  addMultiple(estimates, cross, count, (value - (estimates[to] - estimates[from])) / variance);
  for (let i = 0; i < count; i++) addMultiple(covariance.from(i * count), cross, count, -cross[i] / variance);
  for (let i = 0, ended = sets[to]; i < count; i++) if (sets[i] === ended) sets[i] = sets[from];
}

/**
 * The place of the most precise difference that is neither taken nor within one set, or −1. It is then taken, and
 * `found` gets its value and its variance.
 */
export function takeMostPrecise(
  estimates: In<f64>,
  sets: In<i32>,
  from: In<i32>,
  to: In<i32>,
  isTaken: InOut<u8>,
  found: Out<f64>,
): i32 {
  let best = -1;
  for (let i = 0; i < from.length; i++) {
    if (isTaken[i] === 1 || sets[from[i]] === sets[to[i]]) continue;
    const variance = varianceOf(estimates, sets.length, from[i], to[i]);
    if (best >= 0 && !(variance < found[1])) continue;
    best = i;
    found[0] = estimates[to[i]] - estimates[from[i]];
    found[1] = variance;
  }
  if (best >= 0) isTaken[best] = 1;
  return best;
}
