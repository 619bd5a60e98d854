/**
 * The entry of the kernel that decodes and selects observation records. After a change, `npm run build:kernel` rewrites
 * core/formats/observations/records-binary.ts.
 */
export * from './records/record-memory.as';
export { decodeLine, decodeLines, takenBytes } from './records/arcs.as';
export { decodeRoutineEpochs } from './records/routine-epochs.as';
export { selectRecords } from './records/selection.as';
