import { NextResponse, type NextRequest } from "next/server";
import {
  CHOICE_COOKIE_OPTIONS,
  MODE_COOKIE,
  PATH_HEADER,
  WORKSPACE_COOKIE,
} from "@/lib/edges/dashboard/cookies";
import { modeField, objectId } from "@/lib/base/input/fields";

const CHOICES = [
  { parameter: "workspace", cookie: WORKSPACE_COOKIE, schema: objectId },
  { parameter: "mode", cookie: MODE_COOKIE, schema: modeField },
];
// A download names its workspace without switching the browser to it.
const DOWNLOAD = /(\/export|\.csv)$/;

/** Moves `?workspace=` and `?mode=` into cookies. Left in the URL, they would undo the next switch. */
function adoptChoices(request: NextRequest): NextResponse | null {
  const { pathname, searchParams } = request.nextUrl;
  const given = CHOICES.filter(({ parameter }) => searchParams.has(parameter));
  if (given.length === 0 || request.method !== "GET" || DOWNLOAD.test(pathname)) return null;
  const plain = request.nextUrl.clone();
  for (const { parameter } of given) plain.searchParams.delete(parameter);
  const response = NextResponse.redirect(plain);
  if (request.headers.has("next-router-prefetch")) return response;
  for (const { parameter, cookie, schema } of given) {
    const { data } = schema.safeParse(searchParams.get(parameter));
    if (data) response.cookies.set(cookie, data, CHOICE_COOKIE_OPTIONS);
  }
  return response;
}

/** Decides nothing about access: the gates in lib/edges/dashboard do, on every page and action. */
export function proxy(request: NextRequest): NextResponse {
  const headers = new Headers(request.headers);
  headers.set(PATH_HEADER, request.nextUrl.pathname + request.nextUrl.search);
  return adoptChoices(request) ?? NextResponse.next({ request: { headers } });
}

export const config = { matcher: "/((?!api/|_next/).*)" };
