import { KeyRound } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useState } from "react";
import { withoutSecrets } from "@/components/filters/without-secrets";
import { KeyStatusBadge } from "@/components/keys/key-status-badge";
import { searchKeysAction } from "@/lib/edges/dashboard/key-actions";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { Command } from "./use-commands";

const TYPING_PAUSE_MS = 150;

interface KeySearch {
  searching: boolean;
  found: Command[];
}

/** Keys of either mode that match `typed`. A failed search finds nothing; the rest of the palette still works. */
export function useKeySearch(workspaceId: string, typed: string): KeySearch {
  const router = useRouter();
  const query = withoutSecrets(typed);
  const [answer, setAnswer] = useState<{ query: string; keys: KeyView[] }>({ query: "", keys: [] });

  useEffect(() => {
    if (!query) return;
    const timer = setTimeout(async () => {
      const result = await searchKeysAction(workspaceId, query).catch(() => null);
      setAnswer({ query, keys: result?.ok ? result.value.data : [] });
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [workspaceId, query]);

  const answered = answer.query === query;
  return {
    searching: query !== "" && !answered,
    found: (answered ? answer.keys : []).map(({ id, name, hint, status }) => ({
      id,
      label: name,
      icon: <KeyRound />,
      detail: (
        <>
          <span className="text-muted font-mono text-xs max-sm:hidden">{hint}</span>
          <KeyStatusBadge status={status} />
        </>
      ),
      run: () => router.push(`/keys/${id}`),
    })),
  };
}
