"""What planners call the columns. Patterns are in lower case, without spaces or accents."""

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
QUANTITY = "quantity"
"""No field of a book, but `columns` may name it, for times that are per piece."""
ANY_TIME = "time"
"""A time that names no firm, as in a file of one firm's own."""

TIME_WORDS = "time|duration|zeit|dauer|temps|duree|tiempo|tempo|tijd|时|時|process|^pj?$"
DATE_WORDS = "date|datum|fecha|data|termin|日期"
SET_UP_WORDS = (
    "setup|changeover|makeready|teardown|^prep(?:aration)?(?:time)?$|^sutime|rust(?:zeit|en)|ruestzeit|reglage"
    "|(?:temps|tiempo|tempo)depreparac?t?(?:ion|ao)|attrezzaggio|(?:om|in)stel|stalltid|przezbroj|наладк"
    "|(?:准备|换型|换模|调机)(?:时间|工时)|段取"
)
PENALTY_WORDS = (
    "penal|late.*(?:fee|cost|charge)|(?:fee|cost|charge).*(?:late|delay)|strafe|ponale|damages|multa|boete"
    "|^kar[ay]|штраф|неустойк|[罚罰]|违约金|違約金|위약금"
)
MONEY_WORDS = "penal|fee|cost|charge|fine|strafe|multa|boete|罚|成本"

_TIME = (
    "(?:processing|process|proc|work|working|run|lead|cycle)?(?:times?|duration|zeit|dauer)"
    "|temps|duree|tiempo|duracion|tempo|durata|tijd|(?:处理|加工|作业|處理)?(?:时间|时长|工时|用时|耗时|時間)"
)
_MAKER = "manufacturers?|producer|factory|plant|supplier|maker|hersteller|制造商|生产商|厂家|工厂|製造商"
_MAKING = (
    "manufacturing|manufacture|manuf|mfg|mfr|production|prod|make|making|build|fabrication|assembly"
    "|fabricacion|produccion|produzione|producao|productie|bearbeitungs?"
    "|upstream|(?:machine|stage|m)1|produktions?|fertigungs?|herstellungs?|制造|生产|上游|製造|生產"
)
_SHIPPER = "distributors?|distributer|dealer|carrier|handler|分销商|经销商|配送商|分銷商"
_SHIPPING = (
    "distribution|distributing|distrib|distr|dist|dispatch|despatch|shipping|ship|logistics|fulfill?ment"
    "|distribucion|distribuzione|distribuicao|distributie"
    "|downstream|(?:machine|stage|m)2|vertriebs?|versand|分销|配送|下游|分銷"
)
_DELIVERY = "delivery|deliver|transport|transit|packing|handling|liefer|运输|送货"
_ABROAD = "livraison|entrega|consegna|lever|driving|fahr"
_LATE = "late|lateness|tardiness|tardy|delay"
_NUMBER = "(?:id|no|nr|num|number|code|ref|reference|s?nummer|编号|编码|号|號|編號)?"


def _timed(who: str) -> str:
    return f"(?:{who})的?(?:{_TIME})|(?:{_TIME})(?:at|for|of|in|to|de|di)?(?:the)?(?:{who})"


FIELD_NAMES = {
    JOB: (
        f"(?:jobs?|工件|作业|任务){_NUMBER}",
        f"(?:(?:works?|shop|sales|purchase|production|manufacturing|customer)?orders?|auftrag|订单|工单|訂單){_NUMBER}",
        f"j|id|(?:task|wo|so|po|batch|lot){_NUMBER}",
        "(?:job|order|task|工件|作业|任务|订单|工单)(?:name|名称)",
        "name|ref|reference|名称|编号",
        "no|nr|number|序号|commande|pedido|ordine|ordre",
        f"index|rowlabels|zeilenbeschriftungen|行标签|(?:item|product|part)(?:name|{_NUMBER})",
    ),
    MADE: (_timed(f"{_MAKER}|{_MAKING}"), f"{_MAKING}|aj?|pj?[um1]j?|[ut]1|tm", _MAKER),
    SHIPPED: (
        _timed(f"{_SHIPPER}|{_SHIPPING}"),
        f"{_SHIPPING}|bj?|pj?[d2]j?|[ut]2|td|{_timed(_DELIVERY)}",
        f"{_SHIPPER}|{_DELIVERY}",
        _timed(_ABROAD),
    ),
    DUE: (
        "(?:customer|order|job|delivery)?(?:due|deadline)(?:date|time|datetime|dateandtime|by|at|on|in)?|datedue"
        "|(?:delivery|promised?|required|requested|need|needed|target)(?:delivery)?(?:date|by)|deliverby|promised"
        "|falligkeit(?:sdatum)?|fallig(?:am)?|(?:liefer)?(?:termin|frist)|lieferdatum"
        "|(?:交货|交付|截止|交貨|到期)(?:期|日|日期|时间|期限|時間)|交期|工期|期限",
        "dj?|ship(?:ping)?(?:by|date)|(?:finish|complete)by",
        "(?:dated)?echeance|datelimite|datedelivraison|fecha(?:de)?(?:entrega|limite)|vencimiento|scadenza"
        "|data(?:d[ei])?(?:consegna|entrega)|leverdatum|納期",
    ),
    WEIGHT: (
        f"(?:{_LATE}|penalty|priority|job)?(?:weights?|weighting|penalty)(?:rate|cost|factor)?"
        f"|(?:{_LATE})(?:cost|fee|charge)|gewicht(?:ung)?|(?:vertrags)?strafe"
        "|(?:单位)?(?:拖期|延迟|延误|延期)?(?:权重|权值|惩罚|罚金|罚款|违约金|權重)(?:系数|因子|成本)?",
        "[wω]j?|wt",
        "penalites?(?:deretard)?|penalizacion|penale|multa|boete|verzugs(?:strafe|kosten)|konventionalstrafe",
        "priority|importance|urgency|prio|prioritat|优先级|重要性|重要度",
    ),
    **{name: (name.replace("_", ""),) for name in SHOP_COLUMNS},
    ANY_TIME: (f"{_TIME}|processing|p|pj|hours|minutes|days",),
}
"""For each field, its names from the surest to the least sure."""
LOOSE = {name: len(FIELD_NAMES[name]) - 1 for name in (JOB, WEIGHT)}
"""The doubt of names such as "Product" and "Priority", which count only if their cells fit the field."""
LOOK_ALIKES = {
    RELEASE: "release|earliest|notbefore|(?:material|parts?|stock|goods).*(?:arriv|avail|ready|due|date|eta)"
    "|^(?:arrival|available|ready)|fruhest|freigabe|materialeingang|auplustot|disponib|到料|最早|释放"
    "|noearlier|^(?:planned)?start|^rj?$|temprano|^inicio",
    HOLDING: "holding|(?:storage|carrying|inventory|stock)(?:cost|rate)|lagerkosten|库存成本|持有成本",
    LAG: "^lag|lag$|(?:transport|transit|travel|transfer)(?:time|delay|lag|zeit|dauer)|^transport$|^transit$",
    FIXED: "(?:fixed|flat|oneoff|lumpsum).*(?:penalty|fee|fine|charge)|penalty(?:fixed|flat)|pauschal",
    CAP: "^cap$|(?:penalty|fee)(?:cap|limit|max)|max(?:imum)?(?:late)?(?:penalty|fee)|hochststrafe|罚金上限",
    WEIGHT: f"{PENALTY_WORDS}|^rank|priori|приоритет|優先",
    WHOSE: "^(?:distributor|dealer|carrier|haulier|forwarder|spediteur|分销商|经销商)(?:name|id|code)?$",
}
"""Headers that earn a hint. Taking them would change the meaning of books that were read without them."""
