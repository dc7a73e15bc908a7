// Twilio's error codes, by whose fault they are.

/** The number has replied STOP to this sender. */
export const UNSUBSCRIBED = 21_610;

/** Invalid, no mobile number, unknown to its carrier, and a landline. */
export const NO_SUCH_PHONE = [21_211, 21_614, 30_005, 30_006];

/**
 * An invalid sender, one that is missing, sends no texts, has a full queue, is not the account's
 * or does not match it, and a Messaging Service that is unknown or has no senders.
 */
export const OF_SENDER = [21_212, 21_603, 21_606, 21_611, 21_659, 21_660, 21_701, 21_703, 21_704];
