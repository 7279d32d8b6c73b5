import { answerJson, readRawBody } from "@/lib/edges/api/route-handler";
import { MAX_ALERT_BYTES, receivePartnerAlert } from "@/lib/features/leaks/reports/receive-partner-alert";

export function POST(request: Request): Promise<Response> {
  return answerJson(async () =>
    receivePartnerAlert("gitlab", request.headers, await readRawBody(request, MAX_ALERT_BYTES)),
  );
}
