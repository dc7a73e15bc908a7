/** Lets libraries add style elements under the Content-Security-Policy. */
export const STYLE_NONCE =
  document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? '';

// Where the scroll lock of dialogs looks for it.
Object.assign(globalThis, { __webpack_nonce__: STYLE_NONCE });
