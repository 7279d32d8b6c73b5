/** Seeded, so that the sample has the same shape every time. Never for secrets. */
export class Dice {
  constructor(private state: number) {}

  /** From 0 up to 1, by the Lehmer generator. */
  roll(): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }

  /** Earlier choices come up more often. */
  favour<Choice>(choices: readonly Choice[]): Choice {
    return choices[Math.floor(this.roll() ** 1.7 * choices.length)] as Choice;
  }

  /** Log-normal: mostly near `median`, with a long tail above it. */
  around(median: number, spread: number): number {
    const normal = Math.sqrt(-2 * Math.log(this.roll())) * Math.cos(2 * Math.PI * this.roll());
    return median * Math.exp(spread * normal);
  }
}
