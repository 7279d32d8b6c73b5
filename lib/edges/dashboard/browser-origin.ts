import { serverSettings } from "@/lib/base/config/server";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];

/**
 * The origin for sign-in links and redirects. It is `APP_URL`, since a caller can send any Host, except on a laptop:
 * there `localhost` and `127.0.0.1` keep separate cookies, and sign-in must end on the one where it began.
 */
export function browserOrigin(requestHeaders: Pick<Headers, "get">): string {
  const configured = new URL(serverSettings().APP_URL);
  const opened = URL.parse(`${configured.protocol}//${requestHeaders.get("host")}`);
  const onLaptop = [configured, opened].every((url) => url && LOOPBACK_NAMES.includes(url.hostname));
  return (onLaptop && opened ? opened : configured).origin;
}
