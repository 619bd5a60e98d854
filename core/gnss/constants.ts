/** Physical constants. The kernel imports this file too, so it holds nothing else. */

export const SPEED_OF_LIGHT_M_S: number = 299_792_458;
