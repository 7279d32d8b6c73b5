import { useState, type ReactNode } from "react";
import { Checkbox } from "@/components/forms/choices";
import { FieldGroup } from "@/components/forms/field";
import { Button } from "@/components/ui/button";
import { SCOPES, type Scope } from "@/lib/base/access/scopes";

const PURPOSES: Record<Scope, string> = {
  scrape: "Fetch single pages",
  serp: "Get search results",
  parse: "Extract data from HTML",
  stream: "Stream many pages",
  jobs: "Create, read and cancel jobs",
  billing: "Read usage and invoices",
  admin: "Manage the workspace, members and keys",
};

const TEMPLATES: Record<string, Scope[]> = {
  Scraper: ["scrape"],
  "All data": ["scrape", "serp", "parse", "stream", "jobs"],
  Reporting: ["billing"],
  "Full access": [...SCOPES],
};

export function ScopePicker({
  initial = ["scrape"],
  grantableScopes,
}: {
  initial?: Scope[];
  grantableScopes: Scope[];
}): ReactNode {
  const [chosen, setChosen] = useState(initial);
  // A key may keep a scope that this person could not give it.
  const allowed = (scope: Scope): boolean => grantableScopes.includes(scope) || initial.includes(scope);
  const templates = Object.entries(TEMPLATES).filter(([, scopes]) => scopes.every(allowed));

  function toggle(scope: Scope): void {
    setChosen(SCOPES.filter((other) => chosen.includes(other) !== (other === scope)));
  }

  return (
    <FieldGroup
      name="scopes"
      label="Scopes"
      hint="No scope implies another. Give the key only what its program needs."
    >
      <div role="group" aria-label="Templates" className="flex flex-wrap gap-1.5">
        {templates.map(([name, scopes]) => (
          <Button
            key={name}
            size="sm"
            aria-pressed={scopes.join() === chosen.join()}
            onClick={() => setChosen(scopes)}
            className="aria-pressed:border-accent aria-pressed:bg-accent-soft aria-pressed:text-accent rounded-full text-xs shadow-none"
          >
            {name}
          </Button>
        ))}
      </div>
      <div className="grid gap-x-4 gap-y-2.5 rounded-lg border p-3 sm:grid-cols-3">
        {SCOPES.map((scope) => (
          <Checkbox
            key={scope}
            name="scopes"
            value={scope}
            label={<span className="font-mono">{scope}</span>}
            description={allowed(scope) ? PURPOSES[scope] : "Only an owner can grant this"}
            checked={chosen.includes(scope)}
            disabled={!allowed(scope)}
            onChange={() => toggle(scope)}
            className={scope === "admin" ? "sm:col-span-3" : undefined}
          />
        ))}
      </div>
    </FieldGroup>
  );
}
