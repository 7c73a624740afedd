"""What the words beside a name or a number say: "(min/pc)", "€ per day", "hh.mm". No word is passed over."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from negsched.files.values.locales import currency_named, folded, unit_named
from negsched.files.values.zones import is_zone
from negsched.model.numbers import Exact

PIECES = (
    "pcs?|pce|pieces?|units?|items?|parts?|ea|stk|stck|st|stuck|stueck|teil|einheit|unites?|piezas?|uds?"
    "|unidad(?:es)?|pz|pezz[oi]|pecas?|stuks?|szt|ks|шт|件|个|個|台|개"
)
_WORD_LISTS = {
    "per": "/|per|pro|par|por|je|al|za|на|每|毎|every",
    "filler": "in|en|em|i|of|for|to|until|the|a|an|de|del|di|в|w|late|lateness|delay|tardiness|verzug|retard"
    "|retraso",
    "each": "each|apiece|unitaire|unitari[oa]|单件",
    "piece": PIECES,
    "money": "costs?|price|fees?|charges?|amount|money|currency|kosten|preis|couts?|prix|costos?|费用|金额",
    "count": "qty|quantity|count|pallets?|boxes|cartons?|stops?|menge|anzahl|数量",
    "percent": "%|percent|pct|prozent",
    "remark": "est|estimated?|approx|ca|plan|planned|geplant|soll|standard|total|gesamt|decimal|dezimal|dec"
    "|local|calendar|elapsed|required|optional|requested|promised|confirmed|agreed|from|after|since|ab|start"
    "|now|times?|durations?|zeit(?:en)?|dauer|temps|duree|tiempos?|tempo|时间|工时|processing|dates?|datetime"
    "|datum|iso|8601|orders?|jobs?|auftrag|batch|lot|customer|kunde|contract|terms|data|details|number|value"
    "|points?|score|factor|rate|work|working|单位|单|and|incl|including|setup|format|text|integer"
    "|effort|aufwand|vorgabe(?:zeit(?:en)?)?|tijd|tid|czas|cas|время|時間|시간|unix|epoch|timestamp",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{words})" for kind, words in _WORD_LISTS.items()))
_EVERY = {
    3_600: "hourly|stundlich|horaire",
    86_400: "daily|diem|taglich|taeglich|journaliere?|quotidien(?:ne)?|diari[ao]|giornalier[ao]|dagelijks",
    604_800: "weekly|wochentlich|hebdomadaire|semanal|settimanale",
}
_IRREGULAR = re.compile(
    r"\b(?:(?:work(?:ing)?|business|man|person|shop)[-_ ]?(?:days?|weeks?)|(?:arbeits|werk|mann)tage?n?"
    r"|jours? ouvr\w+|dias? (?:habil|labor|ute?i)\w*|giorn[oi] lavorativ[oi]|werkdag(?:en)?|shifts?"
    r"|schicht(?:en)?|months?|monthly|monate?n?|mois|years?|(?:man|person)[-_ ]?(?:hours?|hrs?))\b"
    "|工作日|人天"
)
_DATE = re.compile(r"\b(dd?|tt|jj|mm?|yy(?:yy)?|jjjj|aa(?:aa)?)([-/. ]?)(dd?|tt|jj|mm?m?)\2([dtjya]{1,4})\b")
_EACH_PERIOD = re.compile(r"\beach(?= (?:minute|hour|day|week))|\bp[./] ?(?=[dh]\b)")
_CLOCKS = {
    "m:ss": re.compile(r"(?<![:.\w])(?:mm?|min):(?:ss?|se[ck])\b"),
    "h:mm": re.compile(
        r"\[?\b(?:d[.:])?(?:hh?|hrs?|std|hours|uu?|чч?|小?[时時])\]? ?: ?"
        r"(?:mm?|min|mi|minutes|мм?|мин|分钟?)(?::ss?)?\b"
    ),
    "h.mm": re.compile(r"\b(?:hh?|hrs?|std|hours)[.,](?:mm?|min|mins|minutes)\b"),
    "hhmm": re.compile(r"\bhh?mm\b"),
}
_HIGH = r"most \w+|high(?:est)?|top|first|urgente?|maxima|hoch(?:ste)?|dringend|haute?|alta|最高|最紧急|高"
_LOW = r"least \w+|low(?:est)?|last|niedrig(?:ste)?|basse?|baja|最低|低"
_LEGEND = re.compile(
    rf"\b(\d+|higher|lower) ?(?:[-=:]|is|为)? ?(?:({_HIGH}|more \w+)|{_LOW})(?: priority| prioritat)?(?!\w)"
)
_SCALE = re.compile(r"\b[01] ?(?:[-–…]|\.\.+|to|bis) ?\d+\b|\b1(?=/)|\bunit (?:of )?time\b|\btime unit\b")
_MARK = re.compile(r"""[\s(\[]*(['"′’”〃]{1,2})[\s)\]]*""")
"""Minutes, seconds, feet or ditto."""
_MULTIPLE = re.compile(r"(?<![\w.,])(\d+) ?([^\W\d]+)")
_LIKE_A_UNIT = re.compile(
    r".{1,3}|[hmdyjt]+|\d.*|(?:min|se[ckgm]|stun|h[eo]u?r|uren|tag|ta?eg|jour|quot|di[ae]|giorn"
    r"|da[giy]|we+k|woch|hebd|euro|doll|cent|kilo|gram|ton|pound|mile|met[er]|lit[er]|kalendert|zulu).*"
)
_CURRENCY_FIRST = {"sek": "SEK", "ft": "Ft"}
"""These are units too. Taking a currency for a time would convert a cost; see `Unit.of_a_time`."""
_TOKEN = re.compile(r"[a-z]{0,3}\$|[每毎]|单位|(?:(?![每毎])[^\W_])+|[/%¢-¥₠-⃀฿]")


class Unit(NamedTuple):
    seconds: Exact | None = None
    """The unit of a time, or the time that money is charged per."""
    per_time: bool = False
    per_piece: bool = False
    currency: str | None = None
    """Empty for money that names no currency."""
    measure: str | None = None
    """What else is measured, such as "a mass"."""
    clock: str | None = None
    """How hours and minutes are written: "h:mm", "m:ss", "h.mm" or "hhmm"."""
    date_order: str | None = None
    zone: str | None = None
    rank: bool | None = None
    """Whether 1 is the most urgent, if a legend says."""
    irregular: str | None = None
    """A unit of no fixed length, such as workdays."""
    clash: Exact | None = None
    """A second unit of time, which contradicts the first."""
    remarks: tuple[str, ...] = ()
    """Words that change nothing."""
    unknown: tuple[str, ...] = ()

    def says_anything(self) -> bool:
        return self._replace(remarks=(), unknown=()) != Unit()

    def of_a_time(self) -> "Unit":
        """Return the unit in a column of times, where Sek. is German for seconds."""
        return Unit(1).joined(self._replace(currency=None)) if self.currency == "SEK" else self

    def other_than_time(self) -> str | None:
        """Say what is measured, if it cannot be a time."""
        return self.measure or ("money" if self.currency is not None else "a rate" if self.per_time else None)

    def described(self, is_money: bool) -> str | None:
        """Return a few words such as "minutes per piece" or "€ per day"."""
        span = self.seconds and (
            f"per {span_name(self.seconds)[:-1]}" if is_money else span_name(self.seconds)
        )
        parts = (self.currency, span or self.clock, "per piece" * self.per_piece, self.rank and "rank")
        return " ".join(str(part) for part in parts if part) or None

    def joined(self, other: "Unit") -> "Unit":
        """Return what both say."""
        said = {name: value for name, value in self._asdict().items() if value != getattr(Unit(), name)}
        both = other._replace(**said)
        return both._replace(
            currency=self.currency or other.currency or both.currency,
            remarks=self.remarks + other.remarks,
            unknown=self.unknown + other.unknown,
            clash=both.clash or (None if other.seconds == both.seconds else other.seconds),
        )


def span_name(seconds: Exact | None) -> str:
    names: dict[Any, str] = {1: "seconds", 60: "minutes", 3_600: "hours", 86_400: "days", 604_800: "weeks"}
    return names.get(seconds) or f"{float(seconds or 0) / 3_600:g}-hour units"


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    text, unit = _patterns(folded(text).replace("_", " "))
    if mark := _MARK.fullmatch(text):
        return unit._replace(unknown=(mark[1],))
    per = earlier = False
    for word in _TOKEN.findall(text):
        kind = found.lastgroup if (found := _KIND.fullmatch(word)) else None
        if kind == "per":
            per, earlier = True, earlier or word != "/"
        elif kind != "filler":
            # As in "Time / h", a stroke with nothing before it only sets the unit off.
            unit = unit.joined(_said_by(word, kind, per and (earlier or kind is not None)))
            per, earlier = False, True
    return unit


def may_be_unit(text: str) -> bool:
    """Say quickly whether all the words could be units. To look one up in every language takes a while."""
    words = _TOKEN.findall(_IRREGULAR.sub(" ", _LEGEND.sub(" ", folded(text).replace("_", " "))))
    return all(not word.isascii() or _LIKE_A_UNIT.fullmatch(word) or _KIND.fullmatch(word) for word in words)


def ranks_one_first(text: str) -> bool | None:
    """Say whether a legend makes 1 the most urgent, or None if there is no legend."""
    legend = _LEGEND.search(folded(text))
    return (legend[1] in ("0", "1", "lower")) == bool(legend[2]) if legend else None


def _patterns(text: str) -> tuple[str, Unit]:
    """Take out what is written with punctuation or in several words."""
    found: dict[str, Any] = {}
    text = _EACH_PERIOD.sub(" per ", text)
    for name, pattern in _CLOCKS.items():
        text, count = pattern.subn(" ", text)
        found |= {"clock": name} if count else {}
    if date := _DATE.search(text):
        german = "t" in date[0]
        parts = {"d": "d", "t": "d", "m": "m", "j": "y" if german else "d"}
        order = "".join(parts.get(date[group][0], "y") for group in (1, 3, 4))
        if order in ("dmy", "mdy", "ymd"):
            found["date_order"], text = order, text.replace(date[0], " ")
    found["rank"] = ranks_one_first(text)
    if (many := _MULTIPLE.search(text)) and (many[1], unit_named(many[2])) == ("24", 3_600):
        text = text.replace(many[0], " day ")
    if irregular := _IRREGULAR.search(text):
        found["irregular"] = irregular[0]
    zone = re.search(r"\b(?:utc|gmt) ?[-+]\d\d?(?::?\d\d)?|\b[a-z]{4,}/[a-z]{4,}(?: [a-z]+)?", text)
    if zone and is_zone(name := re.sub(" (?=[a-z])", "_", zone[0])):
        found["zone"], text = name, text.replace(zone[0], " ")
    return _SCALE.sub(" ", _IRREGULAR.sub(" ", _LEGEND.sub(" ", text))), Unit(**found)


def _said_by(word: str, kind: str | None, per: bool) -> Unit:
    if kind == "each" or (kind == "piece" and per):
        return Unit(per_piece=True)
    if kind == "remark" or word == "unit":
        return Unit(remarks=(f"per {word}" if per else word,))
    if kind:
        measure = "a percentage" if kind == "percent" else "a count"
        return (
            Unit(unknown=(word,)) if per else Unit(currency="") if kind == "money" else Unit(measure=measure)
        )
    if every := next((seconds for seconds, words in _EVERY.items() if re.fullmatch(words, word)), None):
        return Unit(every, per_time=True)
    if word in _CURRENCY_FIRST and not per:
        return Unit(currency=_CURRENCY_FIRST[word])
    if word.isalpha() or word == "m3":
        if isinstance(named := unit_named(word), int):
            return Unit(named, per_time=per)
        if named:
            return Unit(unknown=(word,)) if per else Unit(measure=named)
        if is_zone(word):
            return Unit(zone=word)
    currency = currency_named(word)
    return Unit(currency=currency) if currency else Unit(unknown=(word,))
