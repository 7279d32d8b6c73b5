import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";
import { sendDownload } from "@/lib/edges/dashboard/serve-download";
import { exportWorkspaceList } from "@/lib/features/operator/list-workspaces";

export function GET(request: Request): Promise<Response> {
  return sendDownload(request, async (filters) => ({
    chunks: await exportWorkspaceList(await requireOperator(), filters),
    filename: `hypedata-workspaces-${new Date().toISOString().slice(0, 10)}.csv`,
    contentType: CSV_CONTENT_TYPE,
  }));
}
