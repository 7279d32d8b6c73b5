// The words that shops use, in markup and on the page. They describe no one site: each is common to many.
import { anyWord } from "../class-words";

/** Phrases separated by `|`, found in any letter case and only from the start of a word. */
function phrases(list: string): string {
  const choices = list.trim().split(/\s*\|\s*/);
  return `(?<![a-zà-ÿа-я])(?:${choices.join("|")})`;
}

function anyPhrase(list: string): RegExp {
  return new RegExp(phrases(list), "iu");
}

/** Parts of a page that are about other products, the visitor's basket or the site. */
export const OTHER_SUBJECT_CLASS =
  anyWord(`related recommend\\w* similar\\w* up_sells? cross_sells? also_(?:bought|like|viewed)
  recently\\w* bought_together suggest\\w* sponsored carousel accessor(?:y|ies) mini_(?:cart|basket|bag) cart_(?:total|drawer|summary)
  (?:site|page|global|main)_footer mega_menu navbar breadcrumbs? newsletter cookies? modal popup popover tooltip comparison
  announcement`);

export const HIDING_CLASS = /(?:^|\s)(?:(?:[a-z]{1,3}-)?hidden|(?:ng-)?hide|d-none|invisible)(?:\s|$)/;
export const SHOWN_AT_SOME_WIDTH = /(?:^|\s)(?:d-\w\w-|\w\w:)(?:block|flex|grid|inline)/;

export const PRICE_CLASS =
  /price|pricing|preis|prix|precio|prezzo|preco|prijs|\b(?:pris|cena|pret|fiyat|cost|money)\b/;
export const CURRENT_PRICE_CLASS =
  /\b(?:current|final|now|sales?|selling|special|new|our|actual|offer|deal|main|discounted|reduced)(?:\b|price)|price(?:new|now)/;
export const FORMER_PRICE_CLASS =
  /\b(?:old|was|rrp|msrp|uvp|before|previous|prev|former|compare)(?:\b|price)|\blist ?price|priceold|strike/;
/** The price itself, unless a reduced one is shown as well. */
export const USUAL_PRICE_CLASS = anyWord("regular original normal standard retail base");
export const OTHER_AMOUNT_CLASS =
  anyWord(`shipping delivery postage sav(?:e|ings?) instal+ments? financ\\w* credit monthly
  per_unit unit_price subtotal coupon voucher warranty insurance fees? deposit bonus reward points filter`);

export const PRICE_LABEL =
  anyPhrase(`price | now | preis | prix | precio | prezzo | preço | prijs | pris | cena | cijena | preț |
  pret | fiyat | цена | ціна | 価格 | 价格 | 售價 | 特價 | 판매가 | 가격 | ราคา | السعر`);

/** Said just before an amount that is not what the product costs now. */
export const OTHER_AMOUNT_BEFORE = new RegExp(
  `${phrases(`(?:was | rrp | msrp | uvp | statt | avant | antes | prima | save | over | above | under | spend | worth | rat[ae])(?![a-z]) |
  m\\.r\\.p | (?:list|retail|old|previous) price | compare at | originally | consigliato | conseillé | savings? | sparen? | économi |
  ahorr | risparmi | economi | экономия | скидка | discount(?!ed| price) | rabatt | (?<!free )(?:shipping|delivery|postage) | versand |
  livraison | envío | spedizione | frete | verzend | dostawa | доставк | up to | orders? (?:of|from) | deposit | subtotal | (?:cart|basket)(?::| total) |
  payments? of | \\d ?x(?![a-z]) | cuotas | 每期 | 送料 | 運費 | 运费 | 배송비 | 原價 | 原价 | 定価 | 市價 | 정가`)}[^\\d|]{0,14}$|[+=] ?$|(?:^|[^\\d ] ?)[-−–]$`,
  "iu",
);

/** Said just after such an amount. A price per piece is still the price. */
export const OTHER_AMOUNT_AFTER =
  /^\W{0,3}(?:(?:\/|per |a |al |par |pro |por |в )\s?(?:\d+ ?)?(?:mo|month|monat|mois|mes|mese|mês|мес|week|wk|kg|g|l|ml|oz|lb|litre|liter)|off|shipping|delivery|postage|discount|cashback|credit|or more|versand|de (?:livraison|envío|descuento)|di sconto|million|billion)(?!\p{L})/iu;

export const BEFORE_TAX =
  /\b(?:exc?l?|excluding|without|zzgl|ohne|hors|sans|sin|sem|senza|br?ez|fără)\b.{0,3}(?:vat|tax|gst|mwst|btw|tva|iva|ddv|dph|pdv)|\bprice tax\b(?! ?inc)|\bHT\b|netto/i;

export const BUY_ACTION =
  anyPhrase(`add to (?:my |your )?(?:shopping )?(?:cart|basket|bag|trolley) | buy (?:it )?now | buy$ | order now |
  (?:place|submit) bid | in den (?:warenkorb|einkaufswagen) | (?:jetzt )?kaufen | ajouter au panier | acheter | achat immédiat |
  (?:añadir|agregar) (?:al?|a la) (?:carr|cesta|bolsa) | comprar | aggiungi al carrello | acquista | adicionar (?:ao|à) (?:carrinho|cesto|sacola) |
  in (?:de |het |mijn )?winkel(?:wagen|mand) | bestellen | do koszyka | kup teraz | do košíku | koupit | kosárba | adaug[aă] [iî]n co[sș] |
  l[äæe]gg? (?:till )?i (?:varukorg|kundvagn|kurv|handlekurv) | köp | kjøp | køb | lisää ostoskoriin | lisa (?:ostu)?korvi | į krepšelį |
  [uv] košaric | do košíka | contact (?:the )?seller | (?:anbieter|verkäufer) kontaktieren | contacter le vendeur | u korpu | kupi | sepete ekle | satın al | στο καλάθι | в корзину | купить | купи | до кошика | カートに入れる | カートに追加 |
  加入購物車 | 加入购物车 | 放入購物車 | 立即購買 | 立即购买 | 구매하기 | 바로 ?구매 | thêm vào giỏ | mua ngay | beli sekarang | أضف إلى | הוס(?:ף|פה) לסל`);
export const BUTTON_CLASS = anyWord("btn button");
export const BUY_CLASS = anyWord(
  "add_(?:to)?_(?:cart|basket|bag) buy_(?:now|button|btn) (?:btn|button)_(?:buy|cart) to_(?:cart|basket) add_to_order",
);

export const PRE_ORDER = anyPhrase(
  `pre-? ?order | vorbestell | précommande | preventa | preordin | предзаказ | 予約受付`,
);

export const OUT_OF_STOCK =
  anyPhrase(`out of stock | sold out | (?:currently|temporarily) (?:unavailable|not available) | unavailable$ |
  no longer available | not available$ | not in stock | no stock | ausverkauft | nicht (?:mehr )?(?:verfügbar|lieferbar|auf lager|vorrätig) |
  rupture de stock | épuisé | indisponible | agotado | sin (?:stock|existencias) | no disponible | esaurito | non disponibile | esgotado |
  indisponível | uitverkocht | niet (?:op voorraad|leverbaar) | niedostępny | brak w magazynie | vyprodáno | není skladem | elfogyott |
  stoc epuizat | indisponibil | slut i lager | slutsåld | udsolgt | utsolgt | ikke på lager | loppuunmyyty | ra[sz]prodano | ni na zalogi | nema na (?:zalihi|stanju) | vypredané | nie je na sklade | nedostupn | tükendi | stokta yok |
  εξαντλ | нет в наличии | немає в наявності | 在庫切れ | 売り切れ | 在庫なし | 缺貨 | 缺货 | 售完 | 售罄 | 품절 | hết hàng | stok habis | غير متوفر`);

export const IN_STOCK =
  anyPhrase(`in stock | ^available(?: now| online)?\\W*$ | availability:? available | only \\d+ left | auf lager |
  sofort (?:lieferbar|verfügbar) | vorrätig | en stock | ^dispon[ií](?:ble|bile|vel)\\W*$ | disponibilità immediata | em estoque | em stock |
  op voorraad | ^dostępny\\W*$ | skladem | raktáron | [iî]n stoc | i lager | på lager | varastossa | na zal[io][hg]i | dobavljivo | na sklade | raspoloživo | ready to ship | usually (?:ships|dispatched) | stokta var |
  в наличии | в наявності | 在庫あり | 有貨 | 有货 | 現貨 | còn hàng`);

/** Marks a sentence about what might happen, as in "Email me when this is back in stock". */
export const CONDITION = anyPhrase(
  `when | if\\b | notify | e-?mail me | wenn | wann | sobald | lorsque | cuando | quando | check | \\?`,
);

export const STOCK_CLASS = /stock|availab|sold ?out|inventory/;
export const VARIANT_CLASS = anyWord(
  `sizes colou?rs (?:size|colou?r)_(?:option|selector|picker|list|item|button) swatch\\w* variants options? pickup in_store`,
);

/** Labels of the shop's own code for a product, the surest first. */
export const SKU_LABELS = [
  `sku(?: (?:code|id|number|no))? | артикул | stock (?:code|number|no)`,
  `(?:product|item|article|catalog(?:ue)?|cat\\.?|art\\.?)[ -]?(?:code|number|no|nr|id|ref|(?=#)) | artikel-?(?:nummer|nr) |
  bestell-?(?:nummer|nr) | produkt-?(?:nummer|nr) | varen(?:ummer|r) | tuotenumero | tootekood | cikkszám | (?:code|réf(?:érence)?\\.?) (?:produit|article) |
  numéro d(?:e l)?'(?:article|objet) |
  n(?:[uú]mero|\\.?º) d?[eoi]? ?art(?:igo|[ií]culo|icolo) | c[oó]d(?:igo|ice|\\.)? ?(?:d[eo]l? )?(?:producto|produto|prodotto|articolo|artículo|produs) | k[oó]d (?:produktu|zboží|towaru) |
  id (?:d[eou]l? )?prod[ou]\\p{L}+ | nr (?:ref|art|kat) | numer (?:referencyjny|katalogowy|artykułu) | (?:ürün|stok) kodu | šifra(?: proizvoda| artikla)? | код (?:товара|товару|продукта) |
  商品(?:編號|编号|番号|コード|貨號) | 品番 | 货号 | 상품 ?(?:번호|코드) | mã sản phẩm | מק"ט`,
  `r[eé]f(?:[eé]rence|erencia|erência)? | style(?: (?:code|number|no))? | ^c[oó]d(?:e|igo|ice)? | ^k[oó]d | код | арт | κωδικός`,
].map(phrases);
