import { exportResults } from "@/lib/features/batches/read-results";
import { serveDownload } from "@/lib/edges/dashboard/serve-download";

export function GET(request: Request): Promise<Response> {
  return serveDownload(request, ({ actor }, { job = "", format }) => exportResults(actor, job, { format }));
}
