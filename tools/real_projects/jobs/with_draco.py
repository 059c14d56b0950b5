"""Has Draco judge several charts for each pair of a table's columns."""

from itertools import permutations, product

from draco import Draco, dict_to_facts

FIELDS = [
    {"name": "price", "type": "number", "unique": 900, "entropy": 6500, "min": 3, "max": 980, "std": 140},
    {"name": "weight", "type": "number", "unique": 60, "entropy": 3900, "min": 1, "max": 75, "std": 12},
    {"name": "region", "type": "string", "unique": 6, "entropy": 1700, "freq": 310},
    {"name": "product", "type": "string", "unique": 45, "entropy": 3600, "freq": 52},
    {"name": "day", "type": "datetime", "unique": 365, "entropy": 5800},
]


def scale(channel: str, field: dict[str, object]) -> dict[str, str]:
    return {"channel": channel, "type": "ordinal" if field["type"] == "string" else "linear"}


draco, valid, flaws = Draco(), 0, 0
for pair, mark in product(permutations(FIELDS, 2), ("point", "bar", "line")):
    axes = list(zip("xy", pair, strict=True))
    encodings = [{"channel": channel, "field": field["name"]} for channel, field in axes]
    view = {"mark": [{"type": mark, "encoding": encodings}], "scale": [scale(*axis) for axis in axes]}
    chart = dict_to_facts({"number_rows": 1000, "field": FIELDS, "view": [view]})
    valid += draco.check_spec(chart)
    flaws += sum((draco.count_preferences(chart) or {}).values())
print(f"result: {valid} valid charts, {flaws} flaws")
