import { answerJson, readRawBody } from "@/lib/edges/api/route-handler";
import { MAX_EVENT_BYTES, receiveWebhook } from "@/lib/features/billing/webhook/receive-webhook";

export function POST(request: Request): Promise<Response> {
  return answerJson(async () => {
    await receiveWebhook(
      await readRawBody(request, MAX_EVENT_BYTES),
      request.headers.get("stripe-signature"),
    );
    return { received: true };
  });
}
