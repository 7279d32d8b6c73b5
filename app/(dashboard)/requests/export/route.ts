import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";
import { exportRequests } from "@/lib/features/usage/requests/export-requests";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, ({ actor, mode, timeZone }, filters) => ({
    filename: `hypedata-${mode}-requests-${new Date().toISOString().slice(0, 10)}.csv`,
    contentType: CSV_CONTENT_TYPE,
    chunks: exportRequests(actor, { tz: timeZone, ...filters, mode }),
  }));
}
