import { exportAuditLog } from "@/lib/features/audit/export-audit-log";
import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, ({ actor, timeZone }, filters) => ({
    filename: `hypedata-audit-log-${new Date().toISOString().slice(0, 10)}.csv`,
    contentType: CSV_CONTENT_TYPE,
    chunks: exportAuditLog(actor, { tz: timeZone, ...filters }),
  }));
}
