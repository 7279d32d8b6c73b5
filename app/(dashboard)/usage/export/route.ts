import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";
import { exportUsage } from "@/lib/features/usage/export-usage";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, ({ actor, mode, timeZone }, filters) => ({
    filename: `hypedata-${mode}-usage-${new Date().toISOString().slice(0, 10)}.csv`,
    contentType: CSV_CONTENT_TYPE,
    chunks: exportUsage(actor, { tz: timeZone, ...filters, mode }),
  }));
}
