import Bowser from "bowser";

export interface DeviceDescription {
  /** Such as "Firefox on macOS". */
  name: string;
  is_mobile: boolean;
}

export function describeDevice(userAgent: string | null): DeviceDescription {
  const parsed = userAgent ? Bowser.parse(userAgent) : null;
  // For a browser it does not know, Bowser repeats the header's own text, which a stranger may have written.
  const browser = Object.values(Bowser.BROWSER_MAP).find((known) => known === parsed?.browser.name);
  return {
    name: [browser ?? "Unknown browser", parsed?.os.name].filter(Boolean).join(" on "),
    is_mobile: parsed?.platform.type === "mobile",
  };
}
