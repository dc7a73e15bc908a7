/**
 * The same as `{ ...base, ...changes }`, for hot paths. In Node 20, a literal that starts with a
 * spread takes a microsecond for each key that it adds, and gives every result a shape of its own.
 * Never pass it an object whose keys a user chose.
 */
export function amended<Base extends object>(base: Base, changes: Partial<Base>): Base {
  return Object.assign({}, base, changes);
}
