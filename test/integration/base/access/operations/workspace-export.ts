import { buffer } from "node:stream/consumers";
import { exportWorkspace } from "@/lib/features/workspace-export/export-workspace";
import { readSuspension } from "@/lib/features/workspaces/suspension";
import type { Operation } from "../operation";

export const operations: Operation[] = [
  {
    name: "exportWorkspace",
    needs: ["workspace.export"],
    run: async (actor) => (await buffer(await exportWorkspace(actor))).length,
  },
  { name: "readSuspension", needs: ["workspace.read"], run: readSuspension },
];
