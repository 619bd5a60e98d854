/** The columns of a clock record. The kernel imports this file too, so it holds nothing else. */

export const EPOCH_WIDTH = 26;
export const COUNT_WIDTH = 3;
export const SHORTEST_RECORD = 59;
