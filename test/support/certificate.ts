import { generateKeyPairSync, randomBytes, sign, X509Certificate } from "node:crypto";
import tls from "node:tls";
import { onTestFinished, vi } from "vitest";
import { HOUR_MS } from "@/lib/base/time/durations";

const hex = (digits: string) => Buffer.from(digits, "hex");

function der(tag: number, ...parts: Buffer[]) {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const time = (ms: number) => der(0x18, Buffer.from(new Date(ms).toISOString().replace(/[-:T]|\.\d+/g, "")));
const ECDSA_WITH_SHA256 = sequence(hex("06082a8648ce3d040302"));
const [COMMON_NAME, ALTERNATIVE_NAMES] = [hex("0603550403"), hex("0603551d11")];

/** A self-signed certificate for one host name or IPv4 address. Node can read certificates but not make them. */
export function makeCertificate(host: string, { expired = false, issuedByAnother = false } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const label = der(0x0c, Buffer.from(randomBytes(8).toString("hex")));
  const owner = sequence(der(0x31, sequence(COMMON_NAME, label)));
  const name = /^[\d.]+$/.test(host)
    ? der(0x87, Buffer.from(host.split(".").map(Number)))
    : der(0x82, Buffer.from(host));
  const signed = sequence(
    der(0xa0, der(0x02, hex("02"))),
    der(0x02, hex("01")),
    ECDSA_WITH_SHA256,
    issuedByAnother ? sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, Buffer.from("An issuer"))))) : owner,
    sequence(time(Date.now() - 2 * HOUR_MS), time(Date.now() + (expired ? -HOUR_MS : HOUR_MS))),
    owner,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(sequence(ALTERNATIVE_NAMES, der(0x04, sequence(name))))),
  );
  const signature = der(0x03, hex("00"), sign("sha256", signed, privateKey));
  return {
    cert: new X509Certificate(sequence(signed, ECDSA_WITH_SHA256, signature)).toString(),
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}

/** Makes these the authorities of this process for the current test. Names and dates are checked as ever. */
export function trust(...certificates: { cert: string }[]) {
  const { createSecureContext } = tls;
  const ca = certificates.map(({ cert }) => cert);
  const spy = vi
    .spyOn(tls, "createSecureContext")
    .mockImplementation((options) => createSecureContext({ ...options, ca }));
  onTestFinished(() => spy.mockRestore());
}
