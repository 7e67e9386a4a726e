/** What the report shows of the case, without the indent of its section. */
export const stepsOf = ({ report }) => report.match(/Counterexample:\n(.*?)\n\n/s)[1].replace(/^ {2}/gm, "");

export const countSteps = ({ report }) => report.match(/^ +\d+\. /gm)?.length;

export class Db {
  #values = new Map();
  async get(key) {
    return this.#values.get(key) ?? 0;
  }
  async set(key, value) {
    this.#values.set(key, value);
  }
}
