"""What a column's name says that it holds, in English and other languages."""

import re
import unicodedata
from functools import lru_cache

from perfbook.reading.formats.limits import MOST_COLUMNS

_LETTERS = str.maketrans({"ł": "l", "ø": "o", "\N{LATIN SMALL LETTER DOTLESS I}": "i"})
_FILLER = re.compile(
    r"net\w{0,2}|gross|total|cash|external|amount|paid|per|share|unit|ex|and|of|in|de"
    r"|daily|monthly|usd|eur|gbp|chf|jpy|cad|aud|nok|sek|dkk|pln|brl"
)
_KINDS = {
    "distribution": r"d[iy][vw]idend\w*|divs?|divcash|distribu\w+|distributions?"
    r"|(?:cap|capital)gains?|income|ausschuttung\w*|ausschuettung\w*|utdelning\w*"
    r"|utbytte|udbytte|osinko|uitkering\w*|proventos?|cedol[ae]|temettu",
    "deposit": r"deposit[so]?s?|contributions?|inflows?|subscriptions?|additions"
    r"|einzahlung\w*|einlagen?|versements?|apports?|aport(?:es?|acion\w*)|versament[io]"
    r"|depots|storting\w*|wplat[ay]|insattning\w*|innskudd|indbetaling\w*|talletu\w+"
    r"|vklady?",
    "withdrawal": r"withdrawals?|outflows?|redemptions?|auszahlung\w*|entnahmen?"
    r"|retraits?|retir(?:o|ada)s?|resgates?|preliev[io]|opnames?|wyplat[ay]|uttag|uttak"
    r"|udbetaling\w*|nosto\w?|vybery?|withdrawn|taken(?:out)?|subtractions",
    "flow": r"(?:cash|net)?flows?|transfers?|flux|flujos?|fluxos?|fluss[io]",
    "volume": r"vol[uy]me?n?|wolumen|volyymi|turnover|umsatz|stucke|obrot|objem|hacim",
    "share_count": r"(?:shares?|units?)(?:outstanding|out|issue|held)|outstandingshares"
    r"|(?:number|no)(?:shares|units)|shrout|quantity|anzahl\w*|umlaufendeanteile",
    "holding": r"shares|units|anteile|parts|participaciones|andeler",
    "size": r"assets|aum|tna|marketcap\w*|fundsize|fondsvolumen|fondsvermogen",
    "price": r"(?:market|unit|share)?price|nav|assetvalue|close|last|kurs|cours|precio",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{terms})" for kind, terms in _KINDS.items()))
_IN_OR_OUT = re.compile(
    r"(?:(?:paid|money|cash|payments?|transfers?) |(?=\w+$))(in|out)( \w{3})?$"
)
_INVESTED = re.compile(r"(capital |money )?invested( capital)?|book cost|cost basis")
_THIS_YEAR = re.compile(r"\b(ytd|year to date|this year)\b")
_SO_FAR = re.compile(
    r"\b([ck]umul\w*|running total|so far|since (inception|launch|start)"
    r"|(?<!week )(?<!month )(?<!quarter )(?<!period )to date)\b"
)
_IN_CENTS = re.compile(r"\((?:[pc]|ct)\b|\b(?:(?i:cents|pence|[cp]p[su])|GB[Xp])\b|¢")
_IN_CURRENCY = re.compile(r"[$€£]|\b(USD|EUR|GBP|CHF|CAD|AUD|NZD|ZAR)\b")
_RATE = re.compile(
    r"^(interest )?(yield|rate)$|\b(dtb\d+|dgs\d+(mo)?|gs\d+m?|tb\dms|dff|fedfunds)$"
    r"|\b(sofr|sonia|estr|eonia|\w{1,4}ibor)( \d+ ?[dwm])?$|\byield to maturity"
    r"|(\b\d+ ?(y|yr|year|m|mo|month|w|week)|bill|treasury|interest)\b.* (yield|rate)$"
)
"""An interest rate's name or FRED code. "High Yield" and "Floating Rate" are funds."""

ADJUSTED = ("adjclose", "adjustedclose", "closeadj", "closeadjusted", "adjusted")
CLOSES = (*ADJUSTED, "close", "closelast", "last", "price")
_FIELD = re.compile(
    rf"({'|'.join(CLOSES)}|(?:adj|adjusted)?(?:open|high|low|volume|vol)"
    r"|change|dividends?|stocksplits|capitalgains|ticker|symbol|openint|dividendamount"
    r"|splitcoefficient)(?:price|(?:adjusted)?closepriceadjustedfor.*)?"
)
"""A column of a price download. Yahoo's page adds an explanation to two of them."""
_TRANSLATED = {
    word: field
    for field, words in {
        "open": "otwarcie eroffnung eroffnungskurs erster ouverture ouv apertura "
        "abertura opening oppning apning acilis",
        "high": "najwyzszy hoch tageshoch plushaut haut maximo maxima massimo hoog "
        "hoogste hogsta hoy yuksek max",
        "low": "najnizszy tief tagestief plusbas bas minimo minima laag laagste lagsta "
        "lav dusuk min",
        "close": "zamkniecie schluss schlusskurs cloture fermeture cierre chiusura "
        "fechamento slot slotkoers stangning slutkurs sluttkurs kapanis",
        "last": "ostatnio zuletzt dernier ultimo laatste senaste siste simdi",
        "adjclose": "cierreajustado fechamentoajustado clotureajustee "
        "chiusuraaggiustata",
        "volume": "wolumen volumen volym volum hacim",
        "change": "zmiana var variation variacion variazione variacao veranderung",
    }.items()
    for word in words.split()
}


@lru_cache(maxsize=MOST_COLUMNS)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, in lower case and without accents."""
    text = name[:200].lower()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_LETTERS))
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=MOST_COLUMNS)
def field_of(name: str) -> tuple[tuple[str, ...], str] | None:
    """The ticker and the field of a name such as "Close" or "SPY.Close"."""
    parts = words(name)
    for start in range(len(parts)):
        rest = "".join(parts[start:])
        if match := _FIELD.fullmatch(_TRANSLATED.get(rest, rest)):
            return parts[:start], match[1]
    return None


@lru_cache(maxsize=MOST_COLUMNS)
def _term(name: str) -> tuple[tuple[str, ...], str]:
    if moved := _IN_OR_OUT.match(" ".join(words(name))):
        return (), "deposit" if moved[1] == "in" else "withdrawal"
    parts = tuple(word for word in words(name) if not _FILLER.fullmatch(word))
    for start in range(len(parts)):
        if match := _KIND.fullmatch("".join(parts[start:])):
            before = _KIND.fullmatch(parts[start - 1])
            if match["withdrawal"] and before and before["deposit"]:
                return (), "flow"
            return parts[:start], str(match.lastgroup).replace("_", " ")
    # "Dividend (p)" is paid, but "Dividend (TTM)" is not, and "Income (Acc)" is a fund.
    bare, bracket, _ = name.partition("(")
    kind = kind_of(bare) if bracket else ""
    if kind and (kind != "distribution" or says_cents(name)):
        return _term(bare)
    return parts, ""


def kind_of(name: str) -> str:
    """The kind of the term that ends a name, or "", as for "Dividend Growth"."""
    return _term(name)[1]


def stem_of(name: str) -> tuple[str, ...]:
    """The words before that term, such as a ticker."""
    return _term(name)[0]


def is_called_flow(name: str) -> bool:
    """Whether the name is that of deposits, withdrawals or both."""
    return kind_of(name) in ("deposit", "withdrawal", "flow")


def says_this_year(name: str) -> bool:
    """Whether the name is that of a total for the year to date."""
    return bool(_THIS_YEAR.search(" ".join(words(name))))


def summed_in(name: str) -> str | None:
    """What a name such as "Deposits to date" says that it adds up, if anything."""
    plain = " ".join(words(name))
    rest = _SO_FAR.sub("", _THIS_YEAR.sub("", plain))
    return rest if rest != plain else None


def is_called_money_paid(name: str, is_beside_value: bool) -> bool:
    """Whether the name is such as "Net invested" or "Deposits to date".

    "Cost" is a ticker too, and counts only beside a column that is called a value.
    """
    stem = "" if kind_of(name) else " ".join(stem_of(name))
    if _INVESTED.fullmatch(stem) or (stem == "cost" and is_beside_value):
        return True
    return is_called_flow(summed_in(name) or "")


def says_cents(name: str) -> bool:
    """Whether the name gives cents or pence as the unit."""
    return bool(_IN_CENTS.search(name))


def says_currency(name: str) -> bool:
    """Whether the name gives a currency that has cents as the unit."""
    return bool(_IN_CURRENCY.search(name)) and not says_cents(name)


def counts_units(name: str) -> bool:
    """Whether the name is that of a number of shares, and nothing more."""
    return kind_of(name) in ("holding", "share count") and not stem_of(name)


def names_a_rate(name: str) -> bool:
    """Whether the name is that of an interest rate, such as "10Y Yield" or "DTB3"."""
    return bool(_RATE.search(" ".join(words(name))))


def includes_distributions(name: str) -> bool:
    """Whether the name says that a price is adjusted, or a total return index."""
    return bool(re.search(r"\b(adj|ajust|tr\b|total return)", " ".join(words(name))))
