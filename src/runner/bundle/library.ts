/** What a bundle for Node imports for "proptest". It gives the copy of the library that is running. */
export const LIBRARY_URL = new URL("./library.js", import.meta.url).href;
