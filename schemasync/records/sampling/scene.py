"""Who, where, what and when one record is about, so that its fields agree with each other."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from schemasync.records.sampling.dice import Dice

#: When the first record happens. It is fixed, because the clock would make each run differ.
START = datetime(2026, 6, 1, 8, tzinfo=UTC)
_SECONDS_PER_RECORD = 10


class Country(NamedTuple):
    name: str
    code: str
    long_code: str
    currency: str
    language: str
    calling_code: str


class Place(NamedTuple):
    city: str
    region: str
    region_code: str
    postal_code: str
    country: Country
    time_zone: str
    latitude: float
    longitude: float


class Product(NamedTuple):
    name: str
    category: str
    price: float


_US = Country("United States", "US", "USA", "USD", "en-US", "1")
_GB = Country("United Kingdom", "GB", "GBR", "GBP", "en-GB", "44")
# No British postcode has C or V in its second half.
_PLACES = (
    Place("Chicago", "Illinois", "IL", "60601", _US, "America/Chicago", 41.88, -87.63),
    Place("Denver", "Colorado", "CO", "80202", _US, "America/Denver", 39.74, -104.99),
    Place("Seattle", "Washington", "WA", "98101", _US, "America/Los_Angeles", 47.61, -122.33),
    Place("Boston", "Massachusetts", "MA", "02108", _US, "America/New_York", 42.36, -71.06),
    Place("Leeds", "England", "ENG", "LS1 1CV", _GB, "Europe/London", 53.8, -1.55),
    Place("Glasgow", "Scotland", "SCT", "G1 1CV", _GB, "Europe/London", 55.86, -4.25),
)
_PRODUCTS = (
    Product("Trail Shoes", "Footwear", 89.5),
    Product("Rain Jacket", "Clothing", 129.0),
    Product("Wool Scarf", "Clothing", 24.95),
    Product("Coffee Grinder", "Kitchen", 54.9),
    Product("Desk Lamp", "Home", 39.99),
    Product("Water Bottle", "Outdoors", 14.5),
    Product("Headphones", "Electronics", 149.0),
    Product("Notebook", "Stationery", 6.75),
)
_FIRST_NAMES = ("Alex", "Sam", "Robin", "Kim", "Noor", "Jamie", "Taylor", "Morgan", "Sasha", "Charlie")
_LAST_NAMES = ("Example", "Sample", "Placeholder", "Specimen", "Testperson", "Fictional")
_STREETS = ("Example", "Sample", "Placeholder", "Imaginary", "Fictional")


@dataclass(frozen=True)
class Scene:
    dice: Dice
    #: Counts up from one record to the next. It makes e-mail addresses and keys differ.
    number: int
    moment: datetime
    first_name: str
    last_name: str
    street: str
    place: Place
    product: Product
    quantity: int
    #: Whether values must differ from many others, which matters more than that they fit a field's name.
    spread: bool = False

    @classmethod
    def of_record(cls, seed: int, index: int) -> "Scene":
        dice = Dice(f"{seed}/{index}")
        number = Dice(str(seed)).between(1, 899) * 1000 + index
        moment = START + timedelta(seconds=index * _SECONDS_PER_RECORD + dice.below(_SECONDS_PER_RECORD))
        person = dice.pick(_FIRST_NAMES), dice.pick(_LAST_NAMES)
        street = f"{dice.between(1, 199)} {dice.pick(_STREETS)}"
        return cls(dice, number, moment, *person, street, dice.pick(_PLACES), dice.pick(_PRODUCTS), dice.between(1, 3))

    def varied(self, step: int, spread: bool = False) -> "Scene":
        """Change the scene a little, for a later item of an array or for another try at a unique value."""
        if step == 0 and not spread:
            return self
        return replace(
            self,
            number=self.number + step,
            moment=self.moment + timedelta(seconds=step),
            product=_PRODUCTS[(_PRODUCTS.index(self.product) + step) % len(_PRODUCTS)],
            spread=spread or self.spread,
        )
