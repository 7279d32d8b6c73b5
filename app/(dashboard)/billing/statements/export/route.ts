import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";
import { readStatement } from "@/lib/features/billing/statements/read-statement";
import { statementCsv, statementFileName } from "@/lib/features/billing/statements/statement-csv";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, async ({ actor }, { month = "" }) => {
    const statement = await readStatement(actor, { month });
    return {
      filename: statementFileName(statement),
      contentType: CSV_CONTENT_TYPE,
      chunks: statementCsv(statement),
    };
  });
}
