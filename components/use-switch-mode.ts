import { usePathname, useRouter } from "next/navigation";
import { useOptimistic } from "react";
import { switchMode } from "@/lib/edges/dashboard/session-actions";
import type { Mode } from "@/lib/base/input/fields";
import { useAction } from "./forms/use-action";

/** The page of one key, request, job or leak belongs to one mode. */
const PAGE_OF_ONE_MODE = /^(\/(?:keys|requests|jobs|leaks))\/[a-z]+_/;

/** The mode to show, which is the chosen one already while it loads, and the way to choose. */
export function useSwitchMode(mode: Mode): [Mode, (next: Mode) => void] {
  const router = useRouter();
  const pathname = usePathname();
  const { run } = useAction();
  const [shown, show] = useOptimistic(mode);

  function leaveOldMode(): void {
    const list = PAGE_OF_ONE_MODE.exec(pathname)?.[1];
    if (list) router.push(list);
    else if (new URLSearchParams(location.search).has("cursor")) router.replace(pathname);
  }

  function choose(next: Mode): void {
    if (next === shown) return;
    run(
      () => {
        show(next);
        return switchMode(next);
      },
      { onSuccess: leaveOldMode },
    );
  }

  return [shown, choose];
}
