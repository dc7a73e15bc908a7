// Twilio's error codes, by whose fault they are.

/** The number has replied STOP to this sender. */
export const UNSUBSCRIBED = 21_610;

/** Invalid, no mobile number, unknown to its carrier, and a landline. */
export const NO_SUCH_PHONE = [21_211, 21_614, 30_005, 30_006];

/**
 * A sender that is invalid, missing or another account's, or has a full queue, and a Messaging
 * Service that is unknown or empty. 21606 is none of these: it can be about one destination.
 */
export const OF_SENDER = [21_212, 21_603, 21_611, 21_660, 21_701, 21_704];
