/** The entry of the solver's kernel. After a change, `npm run build:kernel` rewrites core/kernel/numerics-binary.ts. */
export { reserve, top } from './base/arrays.as';
export { addBlock, subtractProduct, transpose } from './algebra/dense.as';
export { subtractSparseProduct } from './algebra/sparse.as';
export { invertTriangle } from './algebra/triangles.as';
export { addNormalResidual } from './algebra/groups.as';
export { arrangeFront, markSteps } from './algebra/front-layout.as';
export { addConstraintResiduals, addToFront, assembleConstraints, factoriseRun } from './algebra/front.as';
export {
  backSubstituteRun,
  clearUnused,
  substituteRun,
  substituteRunInRows,
  sumSquaresOfRows,
} from './algebra/substitution.as';
export { findDueBlocks, invertRun } from './algebra/selected-inverse.as';
export { holdDifference, takeMostPrecise } from './algebra/conditioning.as';
export { countTracks, measureFrequencies } from './gnss/tracks.as';
export { screenSeries } from './gnss/screening.as';
export { tallyTracking } from './gnss/tracking.as';
export { averageWideLanes } from './gnss/wide-lanes.as';
export { locateByCode } from './gnss/code-solution.as';
export { findSoundCodes } from './gnss/code-screening.as';
export { modelRanges } from './gnss/range-model.as';
export { writeEquations } from './estimation/equations.as';
export { noiseRatioOf, reassess, weighEquations } from './estimation/reweighting.as';
export { sumPositionSteps } from './estimation/position-steps.as';
export { findSp3Satellites, readSp3Records } from './formats/sp3-records.as';
export { markClockLines, readClockRuns } from './formats/clock-records.as';
