export interface Fact {
  label: string;
  value: string;
}

export interface Link {
  label: string;
  url: string;
}

/** Every string is plain text. The layout escapes it, so callers never write markup. */
export interface MailContent {
  heading: string;
  paragraphs: string[];
  facts?: Fact[];
  button?: Link;
  links?: Link[];
  /** A short label above the heading. */
  tag?: { text: string; tone: "neutral" | "warning" | "danger" };
  /** Small print: why this mail was sent. */
  footer?: string;
}

export interface Mail extends MailContent {
  /** One address. */
  to: string;
  subject: string;
}
