import { GeistMono } from "geist/font/mono";
import { GeistSans } from "geist/font/sans";
import type { Metadata } from "next";
import { cookies, headers } from "next/headers";
import type { ReactNode } from "react";
import { Providers } from "@/components/providers";
import { ReportTimeZone } from "@/components/time/report-time-zone";
import { TIME_ZONE_COOKIE } from "@/lib/edges/dashboard/cookies";
import { timeZone } from "@/lib/base/input/instant";
import "./globals.css";

export const metadata: Metadata = {
  title: { default: "Hypedata", template: "%s · Hypedata" },
  description: "Keys, usage and billing for the Hypedata API.",
  robots: { index: false },
};

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const nonce = (await headers()).get("x-nonce") ?? undefined;
  const zone = timeZone.safeParse((await cookies()).get(TIME_ZONE_COOKIE)?.value).data ?? "UTC";
  return (
    // The theme's script sets a class here before React takes over.
    <html lang="en" className={`${GeistSans.variable} ${GeistMono.variable}`} suppressHydrationWarning>
      <body>
        <Providers nonce={nonce} clock={{ timeZone: zone, renderedAt: Date.now() }}>
          {children}
          <ReportTimeZone cookie={TIME_ZONE_COOKIE} />
        </Providers>
      </body>
    </html>
  );
}
