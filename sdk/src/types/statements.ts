export interface StatementLine {
  /** The total that the line is part of. */
  type: "added" | "spent" | "lapsed" | "taken_back";
  /** Null for a line that sums the month's requests. */
  date: string | null;
  description: string;
  /** The change to the balance, so negative for credits that left it. */
  credits: number;
  requests: number | null;
  project_id: string | null;
  project_name: string | null;
  key_id: string | null;
  key_name: string | null;
  endpoint: string | null;
  tag: string | null;
}

/** What one project, key, endpoint or tag spent. */
export interface StatementShare {
  /** Null for requests without a tag. */
  id: string | null;
  name: string;
  requests: number;
  credits: number;
}

/** In credits: `opening_balance + added - spent - lapsed - taken_back` is `closing_balance`. */
export interface Statement {
  /** A calendar month in UTC, such as `2030-01`. */
  month: string;
  /** A closed statement never changes. */
  status: "open" | "closed";
  opening_balance: number;
  added: number;
  spent: number;
  lapsed: number;
  taken_back: number;
  closing_balance: number;
  lines: StatementLine[];
  by_project: StatementShare[];
  by_key: StatementShare[];
  by_endpoint: StatementShare[];
  by_tag: StatementShare[];
}
