import { databaseUrl } from "@/lib/base/config/storage";
import { dataFolder } from "@/lib/base/db/embedded/data-folder";
import { ROLES, type Role } from "@/lib/edges/server/roles";
import { warnOfWeakSecret } from "./check-auth-secret";
import { describeFeature, FEATURE_NAMES } from "./features";
import { listStatusLines, paint, type StatusLine } from "./status-lines";

export function describeDatabase(isEmbedded: boolean): StatusLine {
  const detail = isEmbedded
    ? `Embedded Postgres in ${dataFolder()}`
    : `Postgres at ${URL.parse(databaseUrl())?.host || "DATABASE_URL"}`;
  return { name: "Database", status: "ok", detail };
}

function howToSignIn(): string {
  return describeFeature("Mail").status === "off"
    ? "To sign in, enter any email address there: the link appears in this terminal."
    : "To sign in, enter your email address there and open the link that it is sent.";
}

export function summarizeStart(
  role: Role,
  url: string | null,
  isEmbedded: boolean,
): { features: StatusLine[]; text: string } {
  const all = [describeDatabase(isEmbedded), ...warnOfWeakSecret(), ...FEATURE_NAMES.map(describeFeature)];
  const features = [
    ...all.filter(({ status }) => status === "ok"),
    ...all.filter(({ status }) => status !== "ok"),
  ];
  const headline = url ? `Hypedata is ready at ${paint("cyan", url)}` : "The Hypedata worker is ready.";
  const advice = [
    ...(ROLES[role].dashboard ? [howToSignIn()] : []),
    "“hypedata doctor” tries each service; “hypedata demo” shows a sample workspace.",
  ];
  return {
    features,
    text: [paint("bold", headline), listStatusLines(features), advice.join("\n")].join("\n\n"),
  };
}
