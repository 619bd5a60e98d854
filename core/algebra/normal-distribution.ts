/** Constants of the normal distribution. The kernel imports this file too, so it holds nothing else. */

/** Turns a median absolute deviation into the standard deviation. */
export const MAD_TO_SIGMA: number = 1.4826;
