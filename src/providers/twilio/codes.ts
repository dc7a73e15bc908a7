// Twilio's error codes, by whose fault they are.

/** The number has replied STOP to this sender. */
export const UNSUBSCRIBED = 21_610;

/** Invalid, no mobile number, a landline, unknown to its carrier, and a landline or out of reach. */
export const NO_SUCH_PHONE = [21_211, 21_614, 21_635, 30_005, 30_006];

/**
 * A sender that is invalid, missing, another account's or unable to text, or has a full queue, and
 * a Messaging Service that is unknown, unavailable, empty or invalid. 21606, 21659 and 21703 are
 * none of these: they can be about one destination.
 */
export const OF_SENDER = [21_212, 21_603, 21_611, 21_660, 21_661, 21_701, 21_702, 21_704, 21_705];
