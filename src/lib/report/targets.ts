import type { BestScore } from "../case/targets.js";
import type { Palette } from "../value/palette.js";
import { oneLine } from "../value/text.js";

export function formatBest({ label, score, inputs }: BestScore, paint: Palette): string {
  const best = `${paint.dim(`best ${oneLine(label) || "score"}:`)} ${score}`;
  return inputs.length > 0 ? `${best}${paint.dim(`, at ${oneLine(inputs.join(", ").replace(/\n\s*/g, " "))}`)}` : best;
}
