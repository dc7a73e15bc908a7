/** A mail holds an uploaded picture by its path, so that it outlives a change of the public URL. */
export function isPicturePath(link: string): boolean {
  return /^\/pictures\/[\w-]+\.\w+$/.test(link);
}
