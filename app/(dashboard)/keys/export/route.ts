import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";
import { exportKeys } from "@/lib/features/keys/list/export-keys";
import { toKeyFilters } from "../_components/list-query";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, ({ actor, mode }, query) => ({
    filename: `hypedata-${mode}-keys-${new Date().toISOString().slice(0, 10)}.csv`,
    contentType: CSV_CONTENT_TYPE,
    chunks: exportKeys(actor, toKeyFilters(query, mode)),
  }));
}
