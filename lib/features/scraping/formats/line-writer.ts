/** Builds text a line at a time, collapsing white space as a browser does. Its cost is in step with what it writes. */
export class LineWriter {
  private readonly parts: string[] = [];
  /** What starts each line, outermost first. A list item's marker is used once and then becomes its indent. */
  private readonly margins: { next: string; later: string }[] = [];
  private breaksDue = 0;
  private gapDue = "";
  private blankLine = "";
  private isLineEmpty = true;

  get isAtLineStart(): boolean {
    return this.isLineEmpty || this.breaksDue > 0;
  }

  /** Writes words, with one space wherever `text` has white space. `escape` sees them once they are collapsed. */
  words(text: string, escape = (words: string): string => words): void {
    const collapsed = text.replace(/\s+/g, " ");
    const words = collapsed.trim();
    if (collapsed.startsWith(" ")) this.gap();
    if (words) this.write(escape(words));
    if (collapsed.endsWith(" ")) this.gap();
  }

  /** Separates what comes next from what came before, if both end up on one line. */
  gap(separator = " "): void {
    if (this.gapDue !== "\t") this.gapDue = separator;
  }

  /** Writes `text` exactly. It must hold no line break. */
  write(text: string): void {
    if (this.isAtLineStart) this.startLine();
    else this.parts.push(this.gapDue);
    this.parts.push(text);
    this.gapDue = "";
  }

  /** Writes each line of `text` as it is, blank ones included. */
  preformatted(text: string): void {
    for (const line of text.split("\n")) {
      this.endLine();
      this.write(line);
    }
  }

  /** One break ends the line, and two leave a blank one. Requests that meet count as the larger. */
  endLine(breaks: 1 | 2 = 1): void {
    if (breaks > this.breaksDue)
      this.blankLine = this.margins
        .map(({ later }) => later)
        .join("")
        .trimEnd();
    this.breaksDue = Math.max(this.breaksDue, breaks);
  }

  withMargin(first: string, later: string, writeInside: () => void): void {
    this.margins.push({ next: first, later });
    writeInside();
    this.margins.pop();
    this.blankLine = this.blankLine
      .slice(
        0,
        this.margins.reduce((width, margin) => width + margin.later.length, 0),
      )
      .trimEnd();
  }

  toString(): string {
    return this.parts.join("");
  }

  private startLine(): void {
    if (this.parts.length > 0) this.parts.push(this.breaksDue === 2 ? `\n${this.blankLine}\n` : "\n");
    for (const margin of this.margins) {
      this.parts.push(margin.next);
      margin.next = margin.later;
    }
    this.breaksDue = 0;
    this.isLineEmpty = false;
  }
}
