import { systemActor } from "@/lib/base/access/actor";
import { listLeakSources, type SourceStatus } from "@/lib/features/leaks/scanning/source-status";

type Diagnostics = SourceStatus & {
  settings_problem: string | null;
  unread_count: number;
  unread_items: { label: string; reason: string; state: string }[];
};

/** Each source's status. Its unread items are not listed yet. */
export async function listSourceDiagnostics(): Promise<Diagnostics[]> {
  const sources = await listLeakSources(systemActor("", "back office"));
  return sources.map((source) => ({ ...source, settings_problem: null, unread_count: 0, unread_items: [] }));
}
