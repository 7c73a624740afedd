"""What planners call the five columns, and the units they write beside them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from negsched.files.values.durations import UNIT_SECONDS
from negsched.model.instance import COLUMNS, SHOP_COLUMNS

JOB, MADE, SHIPPED, DUE, WEIGHT, RELEASE, HOLDING, LAG, FIXED, CAP, WHOSE = FIELDS = COLUMNS
REQUIRED = (MADE, SHIPPED, DUE)
NAMES = (JOB, WHOSE)
LENGTHS = (MADE, SHIPPED, LAG)
MOMENTS = (DUE, RELEASE)
PER_TIME = (WEIGHT, HOLDING)
MONEY = (*PER_TIME, FIXED, CAP)
FIRM_FIELDS = {
    "manufacturer": (JOB, MADE, RELEASE, HOLDING, WHOSE),
    "distributor": (JOB, SHIPPED, DUE, WEIGHT, LAG, FIXED, CAP),
}
ANY_TIME = "time"
"""A time that names no firm, as in a file of one firm's own."""

_TIME = (
    "(?:processing|process|proc|work|working|run|lead|cycle)?(?:times?|duration|zeit|dauer)"
    "|(?:处理|加工|作业|處理)?(?:时间|时长|工时|用时|耗时|時間)"
)
_MAKER = "manufacturers?|producer|factory|plant|supplier|maker|hersteller|制造商|生产商|厂家|工厂|製造商"
_MAKING = (
    "manufacturing|manufacture|manuf|mfg|mfr|production|prod|make|making|build|fabrication|assembly"
    "|upstream|(?:machine|stage|m)1|produktions?|fertigungs?|herstellungs?|制造|生产|上游|製造|生產"
)
_SHIPPER = "distributors?|distributer|dealer|carrier|handler|分销商|经销商|配送商|分銷商"
_SHIPPING = (
    "distribution|distributing|distrib|distr|dist|dispatch|despatch|shipping|ship|logistics|fulfill?ment"
    "|downstream|(?:machine|stage|m)2|vertriebs?|versand|分销|配送|下游|分銷"
)
_DELIVERY = "delivery|deliver|transport|transit|packing|handling|liefer|运输|送货"
_LATE = "late|lateness|tardiness|tardy|delay"
_NUMBER = "(?:id|no|nr|num|number|code|ref|reference|s?nummer|编号|编码|号|號|編號)?"


def _timed(who: str) -> str:
    return f"(?:{who})的?(?:{_TIME})|(?:{_TIME})(?:at|for|of|in|to)?(?:the)?(?:{who})"


_NAMES = {
    JOB: (
        f"(?:jobs?|工件|作业|任务){_NUMBER}",
        f"(?:(?:works?|shop|sales|purchase|production|manufacturing|customer)?orders?|auftrag|订单|工单|訂單){_NUMBER}",
        f"j|id|(?:task|wo|so|po|batch|lot){_NUMBER}",
        "(?:job|order|task|工件|作业|任务|订单|工单)(?:name|名称)",
        "name|ref|reference|名称|编号",
        "no|nr|number|序号",
        f"index|(?:item|product|part)(?:name|{_NUMBER})",
    ),
    MADE: (_timed(f"{_MAKER}|{_MAKING}"), f"{_MAKING}|aj?|pj?[um1]j?|[ut]1|tm", _MAKER),
    SHIPPED: (
        _timed(f"{_SHIPPER}|{_SHIPPING}"),
        f"{_SHIPPING}|bj?|pj?[d2]j?|[ut]2|td|{_timed(_DELIVERY)}",
        f"{_SHIPPER}|{_DELIVERY}",
    ),
    DUE: (
        "(?:customer|order|job|delivery)?(?:due|deadline)(?:date|time|datetime|dateandtime|by|at|on|in)?|datedue"
        "|(?:delivery|promised?|required|requested|need|needed|target)(?:delivery)?(?:date|by)|deliverby|promised"
        "|falligkeit(?:sdatum)?|fallig(?:am)?|(?:liefer)?termin|lieferdatum|frist"
        "|(?:交货|交付|截止|交貨|到期)(?:期|日|日期|时间|期限|時間)|交期|工期|期限",
        "dj?|ship(?:ping)?(?:by|date)|(?:finish|complete)by",
    ),
    WEIGHT: (
        f"(?:{_LATE}|penalty|priority|job)?(?:weights?|weighting|penalty)(?:rate|cost|factor)?"
        f"|(?:{_LATE})(?:cost|fee|charge)|gewicht(?:ung)?|(?:vertrags)?strafe"
        "|(?:单位)?(?:拖期|延迟|延误|延期)?(?:权重|权值|惩罚|罚金|罚款|權重)(?:系数|因子|成本)?",
        "[wω]j?|wt",
        "priority|importance|urgency|prio|prioritat|优先级|重要性|重要度",
    ),
    **{name: (name.replace("_", ""),) for name in SHOP_COLUMNS},
    ANY_TIME: (f"{_TIME}|processing|p|pj|hours|minutes|days",),
}
"""For each field, its names from the surest to the least sure, in lower case without spaces or accents."""
LOOSE = {name: len(_NAMES[name]) - 1 for name in (JOB, WEIGHT)}
"""The doubt of names such as "Product" and "Priority", which count only if their cells fit the field."""
_PATTERNS = [(field, doubt, re.compile(name)) for field in _NAMES for doubt, name in enumerate(_NAMES[field])]
_LOOK_ALIKES = {
    RELEASE: "release|earliest|notbefore|(?:material|parts?|stock|goods).*(?:arriv|avail|ready|due|date|eta)"
    "|^(?:arrival|available|ready)|fruhest|freigabe|materialeingang|auplustot|disponib|到料|最早|释放",
    HOLDING: "holding|(?:storage|carrying|inventory|stock)(?:cost|rate)|lagerkosten|库存成本|持有成本",
    LAG: "^lag|lag$|(?:transport|transit|travel|transfer)(?:time|delay|lag|zeit|dauer)|^transport$|^transit$",
    FIXED: "(?:fixed|flat|oneoff|lumpsum).*(?:penalty|fee|fine|charge)|penalty(?:fixed|flat)|pauschal",
    CAP: "^cap$|(?:penalty|fee)(?:cap|limit|max)|max(?:imum)?(?:late)?(?:penalty|fee)|hochststrafe|罚金上限",
    WHOSE: "^(?:distributor|dealer|carrier|haulier|forwarder|spediteur|分销商|经销商)(?:name|id|code)?$",
}
"""Headers that earn a hint. Taking them would change the meaning of books that were read without them."""
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_MASS = {"kg", "kgs", "g", "t", "lb", "lbs", "oz", "ton", "tons", "tonnes", "千克", "公斤", "吨"}
_FILLERS = {"in", "per", "pro", "late", "of", "eur", "usd", "gbp", "cny", "rmb", "元"}
_LONGEST = 100


class Meaning(NamedTuple):
    field: str
    doubt: int
    """0 for a sure name. Of two columns for one field, the less doubtful is taken."""
    unit: int | None
    """In seconds: the unit of a time, or the time that a weight is charged per."""
    is_mass: bool


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """Return what a header stands for, whatever its case, spacing and unit."""
    if len(header) > _LONGEST:
        return None
    outside, inside = (
        words(_BRACKETS.sub(" ", _folded(header))),
        words(" ".join(_BRACKETS.findall(_folded(header)))),
    )
    stem = list(outside)
    while len(stem) > 1 and (stem[-1] in UNIT_SECONDS or stem[-1] in _FILLERS or stem[-1] in _MASS):
        stem.pop()
    trailing = outside[len(stem) :] + inside
    for name, rest in ((outside + inside, []), (outside, inside), (stem, trailing), (inside, [])):
        key = "".join(name)
        for field, doubt, pattern in _PATTERNS:
            # A lone letter in brackets is a unit, as in "Shelf life (d)".
            if pattern.fullmatch(key) and (name is not inside or len(key) > 2 or not key.isascii()):
                unit = unit_in(name if field == ANY_TIME and key in UNIT_SECONDS else rest)
                if field in (MADE, SHIPPED) and unit and "per" in rest:
                    return None
                return Meaning(field, doubt, unit, not unit and not _MASS.isdisjoint(rest))
    return None


def look_alike(header: str) -> str | None:
    """Return the real shop's field that a header suggests."""
    key = "".join(words(_BRACKETS.sub(" ", _folded(header[:_LONGEST]))))
    return next((name for name, pattern in _LOOK_ALIKES.items() if re.search(pattern, key)), None)


def unit_in(terms: list[str]) -> int | None:
    """Return the seconds in the one unit of time among some words."""
    units = {UNIT_SECONDS[term] for term in terms if term in UNIT_SECONDS}
    is_pattern = {"mm", "y", "yy", "yyyy"}.intersection(terms)
    return units.pop() if len(units) == 1 and not is_pattern else None


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", _folded(text)))


def _folded(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    return "".join(
        letter
        for letter in unicodedata.normalize("NFKD", spaced.casefold())
        if not unicodedata.combining(letter)
    )
