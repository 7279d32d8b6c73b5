import { serveDownload } from "@/lib/edges/dashboard/serve-download";
import { exportWorkspace } from "@/lib/features/workspace-export/export-workspace";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, async ({ actor }) => ({
    filename: `hypedata-${actor.workspaceId}-${new Date().toISOString().slice(0, 10)}.zip`,
    contentType: "application/zip",
    chunks: await exportWorkspace(actor),
  }));
}
