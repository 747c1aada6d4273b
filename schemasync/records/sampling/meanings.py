"""What a field is likely to hold, going by its format, its identity namespace and its name."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from uuid import UUID

from schemasync.model.paths import CONTAINED, TENANT, FieldPath
from schemasync.records.sampling import addresses
from schemasync.records.sampling.scene import Scene

#: Each gives values, from the most to the least natural.
Texts = Callable[[Scene], Iterable[str]]
Numbers = Callable[[Scene], Iterable[float]]

_WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+")


def words_of(name: str) -> list[str]:
    """Split `storeURL_v2` into store, url and v2."""
    return [word.lower() for word in _WORD.findall(name)]


def phrase_of(path: FieldPath, schema_title: str = "") -> str:
    """Write a field's parent and name as the tables match them: `personal email/address`.

    The schema stands in for the parent of a field at the top, so that `name` in "Products" is a product's name.
    """
    subject = " ".join(words_of(schema_title)[-1:]).removesuffix("s")
    names = ["", subject, *(name for name in path if name not in (*CONTAINED, TENANT))]
    phrase = "/".join(" ".join(words_of(name)) for name in names[-2:])
    if path and path[-1] in CONTAINED:
        # An item of `emails` is an e-mail.
        return re.sub(r"(?<=ss)es$|(?<![su])s$", "", re.sub(r"ies$", "y", phrase))
    return phrase


def _one_of(*options: str) -> Texts:
    return lambda scene: [scene.dice.pick(options)]


def _between(low: int, high: int, divisor: int = 1) -> Numbers:
    return lambda scene: [scene.dice.between(low, high) / divisor]


def uuids(scene: Scene) -> Iterator[str]:
    value = UUID(scene.dice.text("0123456789abcdef", 32), version=4)
    yield from (str(value), value.hex, str(value).upper())


def ecids(scene: Scene) -> Iterator[str]:
    # Two numbers of 63 bits, each written with 19 digits.
    yield "".join(str(scene.dice.between(1, 8)) + scene.dice.text("0123456789", 18) for _ in range(2))


def moment_for(phrase: str, scene: Scene) -> datetime:
    """Place a date before or after the record's own moment, so that a start comes before its end."""
    name = phrase.partition("/")[2]
    if scene.spread:
        return scene.moment - timedelta(days=scene.number % 20_000)
    if re.search(r"\b(birth\w*|dob|born)\b", name):
        return scene.moment.replace(year=1960, day=1) + timedelta(days=scene.number * 7919 % 15_000)
    if re.search(r"\b(creat|start|first|join|open|begin|regist|sign|since|from|issue|effective)", name):
        return scene.moment - timedelta(days=1 + scene.number * 37 % 300)
    if re.search(r"\b(end(s|ed)?|expir\w*|until|to|due|next|renew\w*|clos\w*)\b", name):
        return scene.moment + timedelta(days=30 + scene.number * 53 % 300)
    return scene.moment


def moments_for(phrase: str, scene: Scene) -> Iterator[datetime]:
    """Yield a field's natural moment, and then others from 1900 to 2100, for a pattern that refuses it."""
    yield moment_for(phrase, scene)
    for year in range(1900, 2100):
        yield scene.moment.replace(year=year, month=1, day=1) + timedelta(days=scene.dice.below(365))


def date_times(moment: datetime) -> list[str]:
    start = moment.replace(tzinfo=None).isoformat(timespec="seconds")
    return [start + ending for ending in ("Z", ".000Z", "+00:00", ".000+00:00", ".000000Z")]


def _streets(scene: Scene) -> list[str]:
    return [f"{scene.street} {kind}" for kind in ("Street", "St", "Road", "Ave")]


def _versions(scene: Scene) -> list[str]:
    start = f"{scene.dice.between(1, 9)}.{scene.dice.below(10)}"
    return [f"{start}.0", start, f"0.{start}.0"]


def _regions(scene: Scene) -> list[str]:
    return [scene.place.region, f"{scene.place.country.code}-{scene.place.region_code}", scene.place.region_code]


def _country_codes(scene: Scene) -> list[str]:
    return [scene.place.country.code, scene.place.country.long_code, scene.place.country.calling_code]


def phone_digits(scene: Scene) -> Iterator[int]:
    return (int(number) for number in addresses.phone_numbers(scene) if not number.startswith("0"))


FORMATS: dict[str, Texts] = {
    **dict.fromkeys(("email", "idn-email"), addresses.emails),
    **dict.fromkeys(("hostname", "idn-hostname"), addresses.hosts),
    **dict.fromkeys(("uri", "url", "iri", "uri-reference", "iri-reference", "uri-template"), addresses.urls),
    "ipv4": addresses.ipv4_addresses,
    "ipv6": addresses.ipv6_addresses,
    "uuid": uuids,
    "time": lambda scene: [text.partition("T")[2] for text in date_times(scene.moment)],
    "duration": lambda scene: [f"PT{scene.dice.between(1, 59)}M", f"P{scene.dice.between(1, 9)}D"],
    "json-pointer": lambda scene: [f"/items/{scene.number}", "/a"],
    "relative-json-pointer": lambda scene: [f"1/items/{scene.number}", "0"],
    "regex": lambda scene: [f"^item{scene.number}$", "a"],
}
#: By the code of a standard identity namespace, in lower case.
NAMESPACES: dict[str, Texts] = {
    "ecid": ecids,
    "email": addresses.emails,
    **dict.fromkeys(("phone", "phone_e.164"), addresses.phone_numbers),
    **dict.fromkeys(("idfa", "gaid"), uuids),
}

_PHONE = r"(tele)?phone|mobile|fax|cell|tel|msisdn|sms|whatsapp"
_PHONE_NUMBER = (
    rf"\b({_PHONE})( ?(number|num|no|nr|e164|home|work|\d))?\d?$|({_PHONE}).*/(number|value)$"
    r"|\b(contact|caller|callback) (number|no)$"
)
_PERSON = r"person|customer|member|user|contact|owner|employee|author|guest|agent|holder|recipient|sender|manager"

# In both tables, the first expression that is found in a field's phrase decides.
_TEXTS: tuple[tuple[str, Texts], ...] = (
    (r"\b(ecid|mcid)(/id)?$", ecids),
    (r"(sha256|hash|hashed e ?mail)$", lambda scene: [scene.dice.text("0123456789abcdef", 64)]),
    (r"\be? ?mail( ?address|/address)?\d?$", addresses.emails),
    (_PHONE_NUMBER, addresses.phone_numbers),
    (r"phone/extension$", lambda scene: [scene.dice.text("123456789", 3)]),
    (r"\bip ?v6( address)?$", addresses.ipv6_addresses),
    (r"\bip( ?v4)?( addr(ess)?)?$", addresses.ip_addresses),
    (r"\b(url|uri|link|href|website|homepage|referrer|endpoint)$", addresses.urls),
    (r"\b(domain|host|server)( ?name)?$", addresses.hosts),
    (r"\b(uuid|guid)$", uuids),
    (r"\b(first|given|middle|nick) ?name$", lambda scene: [scene.first_name]),
    (r"\b(last|family|sur) ?name$", lambda scene: [scene.last_name]),
    (rf"\b(full|{_PERSON})[ /]?name$|\bcreator$", lambda scene: [f"{scene.first_name} {scene.last_name}"]),
    (r"\b(courtesy title|salutation)$", _one_of("Mx", "Dr")),
    (r"\bjob title$", _one_of("Analyst", "Designer", "Store Manager")),
    (r"\b(street|address ?line) ?[2-4]$", lambda scene: [f"Unit {scene.dice.between(1, 40)}"]),
    (r"\b(street( address| name)?|address( ?line)?) ?1?$", _streets),
    (r"\b(city|town)( name)?$", lambda scene: [scene.place.city]),
    (r"\b(postal|post|zip) ?code$|\bzip$", lambda scene: [scene.place.postal_code, "60601"]),
    (r"\b(state ?province|(state|region) code)$", lambda scene: _regions(scene)[1:]),
    (r"\b(province|county|region)$|(address|geo|location)/state$", _regions),
    (rf"({_PHONE}).*/country code$", lambda scene: [scene.place.country.calling_code]),
    (r"\b(country (iso )?code|nationality|country of origin)$", _country_codes),
    (r"\bcountry( name)?$", lambda scene: [scene.place.country.name, *_country_codes(scene)]),
    (r"\bcurrency( code)?$", lambda scene: [scene.place.country.currency]),
    (r"\b(language|locale|lang)( code)?$", lambda scene: [scene.place.country.language, "en"]),
    (r"\btime ?zone$", lambda scene: [scene.place.time_zone]),
    (r"\bbirth day and month$", lambda scene: [moment_for("/birth", scene).strftime("%m-%d")]),
    (r"\bsku$", lambda scene: [f"SKU-{scene.product.name[:3].upper()}-{scene.number}"]),
    (r"\b(product|item)[a-z ]*[ /](name|title)$|/product$", lambda scene: [scene.product.name]),
    (r"\b(category( name)?|interest|tag|topic|keyword|section)$", lambda scene: [scene.product.category]),
    (r"\b(company|organi[sz]ation|brand|manufacturer|vendor|publisher)( ?name)?$", _one_of("Example Co", "Sample Ltd")),
    (r"\b(store|shop)[ /]name$", lambda scene: [f"Example Store {scene.place.city}"]),
    (r"\bcampaign[ /]name$", _one_of("Spring Sale", "Welcome Series", "Back to School")),
    (r"\bpage[a-z ]*[ /]name$", _one_of("Home", "Search results", "Checkout")),
    (r"^(purchase|order|checkout)/event type$", _one_of("commerce.purchases")),
    (r"\bevent type$", _one_of("web.webpagedetails.pageViews", "commerce.productViews", "commerce.purchases")),
    (r"\bpayment (type|method)$", _one_of("credit_card", "debit_card", "gift_card")),
    (r"\b(mime|content) type$", _one_of("text/html", "image/png", "application/json")),
    (r"\buser agent$", _one_of("Mozilla/5.0 (compatible; ExampleBrowser/1.0)")),
    (r"\bversion$", _versions),
    (r"\bcolou?r$", _one_of("red", "green", "blue", "black")),
    (r"\bchannel$", _one_of("web", "app", "store")),
    (r"\b(status|state)$", _one_of("active")),
    (r"\b(description|comment|note|summary)s?$", lambda scene: [f"Made-up text for record {scene.number}."]),
    (r"\byear$", lambda scene: [str(scene.moment.year)]),
)
_NUMBERS: tuple[tuple[str, Numbers], ...] = (
    (_PHONE_NUMBER, phone_digits),
    (r"\b(latitude|lat)$", lambda scene: [scene.place.latitude]),
    (r"\b(longitude|lon|lng)$", lambda scene: [scene.place.longitude]),
    (r"\b(birth year|year of birth)$", lambda scene: [moment_for("/birth", scene).year]),
    (r"\byear$", lambda scene: [scene.moment.year]),
    (r"\bmonth$", lambda scene: [scene.moment.month]),
    (r"\bday( of month)?$", lambda scene: [scene.moment.day]),
    (r"\bage$", lambda scene: [scene.moment.year - moment_for("/birth", scene).year]),
    (r"\b(timestamp|epoch|at)( ms| millis)?$", lambda scene: [int(scene.moment.timestamp()) * 1000]),
    (r"/.*\b(quantity|qty)\b|\bunits$", lambda scene: [scene.quantity]),
    (r"\b(rate|ratio|probability)$", _between(1, 99, 100)),
    (r"\b(percent|percentage|score)$", _between(1, 100)),
    (r"\b(rating|stars|priority|revision|version)$", _between(1, 5)),
    (r"/.*\b(tax|discount|refund|fee|shipping)\b", lambda scene: [round(scene.product.price / 10, 2)]),
    (r"\b(total|amount|revenue|spend)$", lambda scene: [round(scene.product.price * scene.quantity, 2)]),
    (r"\b(price|cost)$", lambda scene: [scene.product.price]),
    (r"/.*\b(points|balance)\b", _between(10, 5000)),
    (r"\bcount$", _between(1, 20)),
    (r"s/value$", _between(1, 1)),
    (r"\b(id|key|number|no)$", lambda scene: [scene.number]),
)


def texts_named(phrase: str) -> Texts | None:
    return next((texts for expression, texts in _TEXTS if re.search(expression, phrase)), None)


def numbers_named(phrase: str) -> Numbers | None:
    return next((numbers for expression, numbers in _NUMBERS if re.search(expression, phrase)), None)


def is_phone_number(phrase: str) -> bool:
    return bool(re.search(_PHONE_NUMBER, phrase))


def is_code(phrase: str) -> bool:
    return bool(re.search(r"\b(id|identifier|key|code|number|no|ref|token)$", phrase))


def is_date(phrase: str) -> bool:
    return bool(re.search(r"\b(date|on|dob|birthday)$", phrase))


def is_date_time(phrase: str) -> bool:
    return bool(re.search(r"\b(timestamp|time|at)$", phrase))
