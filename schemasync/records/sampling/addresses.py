"""Addresses that reach nobody: the domains, IP ranges and phone numbers that are reserved for examples."""

import re
from collections.abc import Iterator
from ipaddress import IPv6Address, ip_address, ip_network

from schemasync.records.sampling.scene import Scene

#: RFC 2606. The last ones are for fields that have little room, or that ask for a subdomain.
_DOMAINS = ("example.com", "example.org", "example.net", "www.example.com", "shop.example", "mail.test", "a.test")
_RESERVED_HOST = re.compile(r"(.*\.)?(example\.(com|org|net)|example|test|invalid)", re.IGNORECASE)
#: RFC 5737 and RFC 3849.
_IPV4_PREFIXES = ("192.0.2", "198.51.100", "203.0.113")
_NETWORKS = (*(ip_network(f"{prefix}.0/24") for prefix in _IPV4_PREFIXES), ip_network("2001:db8::/32"))
#: By calling code, how the numbers start that regulators keep for fiction, and how many digits follow.
_PHONE_RANGES = {
    "44": (("7700900", 3), ("2079460", 3)),
    "49": (("17139200", 2), ("3023125", 3)),
    "33": (("63998", 4), ("19900", 4)),
    "61": (("25550", 4),),
}
_AREA_CODES = {"Chicago": 312, "Denver": 303, "Seattle": 206, "Boston": 617}

_HOST = r"[\w-]+(?:\.[\w-]+)+"
_ANY_HOST = re.compile(_HOST)
_ENDINGS = "com|org|net|edu|gov|info|biz|io|co|ai|app|dev|shop|store|eu|us|uk|de|fr|nl|es|it|ch|at|se|ca|au|jp|in|br"
_LABELS = r"(?<![\w.-])(?:[\w-]+\.)+"
_LIKELY_HOST = re.compile(rf"(?:(?<=@)|(?<=//)|\bwww\.){_HOST}|{_LABELS}(?:{_ENDINGS})(?![\w.-])", re.IGNORECASE)
#: File names and dotted identifiers have this shape too.
_POSSIBLE_HOST = re.compile(rf"{_LABELS}[a-z]{{2,}}(?![\w.@-])", re.IGNORECASE)
_IPV4 = r"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?![\d.])"
_IPV6 = r"(?:[0-9a-f]{1,4}:){7}[0-9a-f]{1,4}|(?<![\w:])(?:[0-9a-f]{1,4}:)+(?::[0-9a-f]{1,4})+(?![\w:])"
_IP = re.compile(f"{_IPV4}|{_IPV6}", re.IGNORECASE)
_PRIVATE_IP = re.compile(r"(10\.\d+|192\.168|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+")
_LIKELY_PHONE = re.compile(r"\+[\d ().-]{7,}|\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4}")
_SHORTEST_PHONE = 7


def emails(scene: Scene) -> Iterator[str]:
    first, last = scene.first_name.lower(), scene.last_name.lower()
    for name in (f"{first}.{last}{scene.number}", f"{first}{scene.number}", f"{first[0]}{scene.number % 100}"):
        for domain in _DOMAINS:
            yield f"{name}@{domain}"


def hosts(scene: Scene) -> Iterator[str]:
    yield f"shop{scene.number}.example.com" if scene.spread else "www.example.com"
    yield from _DOMAINS


def urls(scene: Scene) -> Iterator[str]:
    page = scene.product.name.lower().replace(" ", "-")
    if scene.spread:
        page = str(scene.number)
    yield f"https://www.example.com/products/{page}"
    yield f"https://example.com/{scene.number}"
    for domain in _DOMAINS:
        yield f"https://{domain}"


def ipv4_addresses(scene: Scene) -> Iterator[str]:
    yield f"{scene.dice.pick(_IPV4_PREFIXES)}.{scene.dice.between(1, 254)}"
    for prefix in _IPV4_PREFIXES:
        yield f"{prefix}.{scene.dice.between(1, 9)}"


def ipv6_addresses(scene: Scene) -> Iterator[str]:
    address = IPv6Address(f"2001:db8::{scene.dice.between(1, 0xFFFF):x}:{scene.dice.between(1, 0xFFFF):x}")
    yield address.compressed
    yield address.exploded
    yield address.exploded.upper()


def ip_addresses(scene: Scene) -> Iterator[str]:
    yield from ipv4_addresses(scene)
    yield from ipv6_addresses(scene)


def phone_numbers(scene: Scene) -> Iterator[str]:
    """Yield reserved numbers, of the scene's country first: with the calling code, and as dialled at home."""
    # In North America, 555-0100 to 555-0199 are reserved under every area code.
    area = _AREA_CODES.get(scene.place.city, 202)
    if scene.spread:
        area = scene.dice.between(201, 989)
    local = f"55501{scene.dice.below(100):02}"
    forms = {"1": [f"+1{area}{local}", f"{area}{local}"]}
    for code, ranges in _PHONE_RANGES.items():
        forms[code] = []
        for start, free in ranges:
            number = start + scene.dice.text("0123456789", free)
            forms[code] += [f"+{code}{number}", f"0{number}", f"00{code}{number}"]
    yield from forms.pop(scene.place.country.calling_code)
    for numbers in forms.values():
        yield from numbers
    yield local


def harmless_forms(text: str, scene: Scene, is_phone: bool = False, is_host: bool = False) -> Iterator[str]:
    """Yield made-up text as it is if it holds no address, or else with reserved addresses in place of its own."""
    digit_count = sum(map(str.isdigit, text))
    if digit_count >= _SHORTEST_PHONE and (is_phone or _LIKELY_PHONE.fullmatch(text)):
        yield from _with_reserved_digits(text, digit_count, scene)
        return
    host_pattern = _ANY_HOST if is_host and "@" not in text and "//" not in text else _LIKELY_HOST
    if any(map(_is_real_ip, _IP.findall(text))):
        for address in ip_addresses(scene):
            yield from harmless_forms(_IP.sub(address, text), scene)
        if _PRIVATE_IP.fullmatch(text):
            # The pattern asks for a private network, whose addresses lead nowhere on the internet.
            yield text
    elif any(map(_is_real_host, host_pattern.findall(text))):
        yield from _with_reserved_hosts(text, host_pattern, scene)
    else:
        if any(map(_is_real_host, _POSSIBLE_HOST.findall(text))):
            yield from _with_reserved_hosts(text, _POSSIBLE_HOST, scene)
        yield text


def _with_reserved_hosts(text: str, host_pattern: re.Pattern[str], scene: Scene) -> Iterator[str]:
    for domain in _DOMAINS:
        yield host_pattern.sub(domain, text)
        yield host_pattern.sub(domain.upper(), text)
        yield host_pattern.sub(f"{scene.dice.text('abcdef', scene.dice.between(1, 8))}.{domain}", text)


def _with_reserved_digits(text: str, digit_count: int, scene: Scene) -> Iterator[str]:
    """Put each reserved number that has as many digits into the text's own punctuation."""
    template = re.sub(r"\d", "{}", text.replace("{", "{{").replace("}", "}}"))
    for number in phone_numbers(scene):
        digits = number.removeprefix("+")
        # After a plus sign, a number without its calling code would be somebody's in another country.
        if len(digits) == digit_count and ("+" not in text or number.startswith("+")):
            yield template.format(*digits)


def is_reserved_host(host: str) -> bool:
    return bool(_RESERVED_HOST.fullmatch(host))


def _is_real_host(host: str) -> bool:
    return not is_reserved_host(host) and not _IP.fullmatch(host)


def _is_real_ip(text: str) -> bool:
    try:
        address = ip_address(text)
    except ValueError:
        # Such as 999.1.1.1 or 010.1.1.1, which some programs still read as an address.
        return True
    return not any(address in network for network in _NETWORKS)
