import { readdirSync } from "node:fs";
import { packagePath } from "@/lib/base/config/package-files";

/** What the pages with a parameter show. A workspace that has none of a kind leaves it out. */
export interface Subjects {
  keys?: string[];
  leak?: string;
  request?: string;
  job?: string;
  invitation?: string;
}

const under = (path: string, ...ids: (string | undefined)[]) =>
  ids.filter(Boolean).map((id) => `${path}/${id}`);

/** A page without a parameter needs no case. One with a parameter fails the sweep until it has one here. */
const CASES: Record<string, (subjects: Subjects) => string[]> = {
  "/attention/[group]": () => ["/attention/expiring"],
  "/billing/statements/[month]": () => [`/billing/statements/${new Date().toISOString().slice(0, 7)}`],
  "/docs/[[...slug]]": () => ["/docs", "/docs/clients/python"],
  "/invitations/[id]": ({ invitation = "inv_gone" }) => under("/invitations", invitation),
  "/jobs/[id]": ({ job }) => under("/jobs", job),
  "/keys/[id]": ({ keys = [] }) => under("/keys", ...keys),
  "/leaks/[id]": ({ leak }) => under("/leaks", leak),
  "/requests/[id]": ({ request }) => under("/requests", request),
};

/** The address of every page under app/, within the dashboard's shell or outside it. */
export function pagePaths(place: "dashboard" | "outside", subjects: Subjects): string[] {
  return (
    readdirSync(packagePath("app"), { recursive: true, encoding: "utf8" })
      .filter((file) => /(^|\/)page\.tsx$/.test(file))
      // The back office is for operators only, and test/e2e/operator checks its pages.
      .filter((file) => !file.startsWith("operator/"))
      .filter((file) => file.startsWith("(dashboard)/") === (place === "dashboard"))
      .map((file) => `/${file}`.replace(/\/\(.*?\)|\/page\.tsx$/g, "") || "/")
      .sort()
      .flatMap((route) => {
        if (!route.includes("[")) return [route];
        if (!CASES[route]) throw new Error(`Add a case for ${route} to test/e2e/sweep/pages.ts.`);
        return CASES[route](subjects);
      })
  );
}
