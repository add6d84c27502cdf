export interface Assessment {
  classes: string[];
  /** Rows are the true classes, and columns the predicted. */
  confusionMatrix: number[][];
  accuracy: number;
  /** For each class; null for one that was never predicted. */
  precision: (number | null)[];
  /** For each class; null for one that no item has. */
  recall: (number | null)[];
}

/** Counts predictions against the truth. A true class that the classifier does not know gets a row of its own. */
export class Confusion {
  private readonly counts = new Map<string, number[]>();

  constructor(private readonly known: string[]) {
    for (const name of known) this.rowOf(name);
  }

  add(truth: string, predicted: number): void {
    this.rowOf(truth)[predicted]++;
  }

  get classCount(): number {
    return this.counts.size;
  }

  assess(): Assessment {
    const classes = [...this.counts.keys()];
    const matrix = [...this.counts.values()].map((row) => classes.map((_, column) => row[column] ?? 0));
    const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
    const right = matrix.map((row, i) => row[i]);
    const share = (i: number, total: number): number | null => (total > 0 ? right[i] / total : null);
    return {
      classes,
      confusionMatrix: matrix,
      accuracy: sum(right) / sum(matrix.flat()),
      precision: classes.map((_, i) => share(i, sum(matrix.map((row) => row[i])))),
      recall: matrix.map((row, i) => share(i, sum(row))),
    };
  }

  private rowOf(name: string): number[] {
    if (!this.counts.has(name))
      this.counts.set(
        name,
        this.known.map(() => 0),
      );
    return this.counts.get(name)!;
  }
}
