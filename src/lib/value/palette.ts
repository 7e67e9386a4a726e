/** The colours that reports use. The command line passes real ones. */
export type Palette = Record<
  "bold" | "dim" | "red" | "green" | "yellow" | "cyan" | "magenta",
  (text: string) => string
>;

export const PLAIN: Palette = {
  bold: String,
  dim: String,
  red: String,
  green: String,
  yellow: String,
  cyan: String,
  magenta: String,
};
