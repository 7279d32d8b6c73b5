import type { NextRequest } from "next/server";
import { finishSignIn } from "@/lib/edges/dashboard/finish-sign-in";

async function callback(
  request: NextRequest,
  { params }: { params: Promise<{ provider: string }> },
): Promise<Response> {
  return finishSignIn(request, (await params).provider);
}

export { callback as GET, callback as POST };
