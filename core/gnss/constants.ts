/** Physical constants. The kernel imports this file too, so it holds nothing else. */

export const SPEED_OF_LIGHT_M_S: number = 299_792_458;
export const EARTH_GM_M3_S2: number = 3.986004418e14;
export const EARTH_ROTATION_RAD_S: number = 7.2921151467e-5;
