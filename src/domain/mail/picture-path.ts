// A mail holds an uploaded picture by its path, so that it outlives a change of the public URL.
const PATH = /^\/pictures\/([\w-]+)\.\w+$/;

export function isPicturePath(link: string): boolean {
  return PATH.test(link);
}

export function pictureIdIn(path: string): string {
  return path.replace(PATH, '$1');
}

/** The uploaded pictures that a text names anywhere by their path alone, each once. */
export function picturePathsIn(text: string): string[] {
  return [...new Set(text.match(/(?<![\w/])\/pictures\/[\da-f]{32}\.(?:jpg|png|gif)/g))];
}
