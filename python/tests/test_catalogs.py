import pickle
from decimal import Decimal

import pytest

import mddf

MODELS = "Model,RAM\nAir,8\nAir,16\nPro,16\nPro,32\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "models.csv").write_text(MODELS)
    (tmp_path / "prices.csv").write_text("Model;RAM;Price\nAir;;999,00 €\nPro;;1.299,50 €\n;32;200")
    return tmp_path


def test_prices_are_exact_decimals_and_bound_the_values(folder):
    model = mddf.read(folder, strict=True)
    model.add_price(Decimal("-1.125"), {"Model": "Air", "RAM": 8})
    state = model.configure()
    prices = state.prices()
    assert (prices.least, prices.greatest) == (Decimal("997.875"), Decimal("1499.50"))
    assert prices.values["RAM"]["16"] == (999, Decimal("1299.5"))
    assert (dict(prices.cheapest), model.currency) == ({"Model": "Air", "RAM": "8"}, "EUR")
    assert model.price_of(prices.cheapest) == prices.least
    assert state.values(max_price=1299.5) == {"Model": ["Air", "Pro"], "RAM": ["8", "16"]}
    assert state.choose("Model", "Air").choose("RAM", 32).prices() is None


def test_choices_exclude_and_bound_and_survive_a_pickle(folder):
    state = mddf.read(folder).configure().restrict("RAM >= 16").exclude("Model", "Pro")
    state = pickle.loads(pickle.dumps(state))
    assert (state.all_choices, state.count()) == (["RAM>=16", "Model!=Pro"], 1)
    assert state.prices().least == 999
    why = state.why("RAM=32")
    assert (why.choices, why.repair) == (["Model!=Pro"], [("Model!=Pro", "Pro")])
    assert [(rule.rows, str(rule).endswith(rule.text)) for rule in why.rules] == [([5], True)]
    assert state.why() is None


def test_an_audit_and_a_diff_show_what_a_rule_does(folder):
    old = mddf.read(folder).configure()
    (folder / "rules.csv").write_text("If,Then\nPro,RAM < 32\nAir,RAM < 32")
    new = mddf.read(folder).configure()
    audit, diff = new.audit(), old.diff(new)
    assert [(it.name, it.value) for it in audit.dead] == [("RAM", "32")]
    assert [rule.row for rule, _ in audit.redundant] == [3]
    assert [rule.row for rule in audit.unused] == [5]
    assert (diff.gained, diff.lost, diff.lost_examples[0]["RAM"]) == (0, 1, "32")


def test_products_are_drawn_covered_listed_and_written(folder):
    model = mddf.read(folder)
    state = model.configure()
    everything = {tuple(it.values()) for it in state.products()}
    assert {tuple(it.values()) for it in state.sample(100)} == everything
    assert sorted(model.to_csv(state.cover(2)).splitlines()) == sorted(MODELS.splitlines())


def test_strict_reading_refuses_a_warning(folder):
    (folder / "more.csv").write_text("Model,Fan\nAir,One\nP ro,Two")
    with pytest.raises(ValueError, match="P ro"):
        mddf.read(folder, strict=True)


def test_a_stored_catalog_gives_the_same_prices(folder):
    model = mddf.read(folder)
    assert model.store(folder / "laptops.mddf")
    stored = mddf.read(folder / "laptops.mddf")
    assert stored.configure().prices().values == model.configure().prices().values
