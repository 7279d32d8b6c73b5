const CODES = `USD EUR GBP JPY CNY RMB INR CAD AUD NZD CHF SEK NOK DKK ISK PLN CZK HUF RON BGN HRK RSD RUB UAH BYN KZT TRY
  ILS AED SAR QAR KWD BHD OMR JOD EGP MAD TND ZAR NGN KES BRL MXN ARS CLP COP PEN UYU KRW TWD HKD SGD MYR THB IDR PHP VND
  PKR BDT LKR`;
const ABBREVIATIONS = `[Kk]r zł Kč Ft [Ll]ei [Kk]n KM TL Rs Rp RM Fr S/ [Ee]uros? din лв руб р грн тг сом б\\.р ر\\.س د\\.إ
  ريال درهم تومان บาท đ`;

/** The source of a Unicode pattern for a currency's sign, code or usual abbreviation. */
export const CURRENCY = `(?:(?:(?<!\\p{L})[A-Z]{1,3} ?)?\\$|\\p{Sc}|[円元원]|(?<!\\p{L})(?:${`${CODES} ${ABBREVIATIONS}`
  .split(/\s+/)
  .join("|")})(?!\\p{L})\\.?)`;

export const HAS_CURRENCY = new RegExp(CURRENCY, "u");

const WITHOUT_DECIMALS = new Set("CLP COP HUF IDR ISK JPY KRW PYG UGX VND XAF XOF".split(" "));

/** Whether prices in this currency are whole numbers in practice, so that the dot in "24.990" must group thousands. */
export function hasNoDecimals(code: string): boolean {
  return WITHOUT_DECIMALS.has(code.trim().toUpperCase());
}
