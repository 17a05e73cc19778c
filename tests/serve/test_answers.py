"""What the API says, and how it follows its files."""

import json
import time

import openapi_spec_validator

OLED = {"name": "Panel", "value": "OLED"}
SMALL_BATTERY = {"name": "Battery", "operator": "<", "value": 70}


def test_every_route_answers_as_its_valid_document_says(laptops):
    openapi_spec_validator.validate(laptops.document)
    for path in laptops.document["paths"]:
        assert laptops.ask(path)
    assert laptops.send("GET", "/api/v1/values")[0] == 405


def test_choices_narrow_the_values_the_count_and_the_prices(laptops):
    choices = [OLED, {"name": "Model", "value": "Air 13"}]
    assert laptops.ask("values", choices=choices)["values"]["Battery"] == ["70 Wh"]
    assert laptops.ask("count")["count"] == "11896"
    price = laptops.ask("price", choices=choices)
    assert (price["least"], price["cheapest"]["Battery"]) == (1187.9, "70 Wh")
    assert laptops.ask("values", max_price=998.999)["values"]["Model"] == ["Edu 11"]
    assert not laptops.ask("values", choices=[OLED, SMALL_BATTERY])["possible"]
    assert laptops.ask("price", choices=[OLED, SMALL_BATTERY])["least"] is None


def test_an_explanation_names_files_but_no_folder(laptops):
    why = laptops.ask("why", choices=[SMALL_BATTERY], wish=OLED)
    assert [(it["file"], it["sheet"], it["row"]) for it in why["rules"]] == [
        ("laptops.xlsx", "Rules", 2)
    ]
    assert [it["to"] for it in why["repair"]] == ["70 Wh"]
    assert "examples" not in json.dumps(laptops.ask("audit"))


def test_a_sample_comes_as_json_or_csv(laptops):
    products = laptops.ask("sample", n=3, seed=7)["products"]
    _, headers, text = laptops.send("POST", "/api/v1/sample", '{"n":3,"seed":7,"format":"csv"}')
    assert headers["content-type"].startswith("text/csv")
    assert text.decode("utf-8-sig").splitlines()[1:] == [",".join(it.values()) for it in products]


def test_features_have_their_tree_and_wide_integers_their_ranges(serve, tmp_path):
    (tmp_path / "a.uvl").write_text("features\n Car\n  or\n   Roof\n   Rack")
    server = serve(tmp_path / "a.uvl")
    assert server.ask("catalog")["options"][2]["feature"]["first_in_group"] == "Roof"
    answer = server.ask("values", choices=[{"name": "Roof", "value": False}])
    assert answer["values"]["Rack"] == ["true"]
    (tmp_path / "a.xml").write_text(
        "<instance><variables><var id='n'>-5..4000000000</var></variables></instance>"
    )
    server = serve(tmp_path / "a.xml")
    answer = server.ask("values", choices=[{"name": "n", "operator": "!=", "value": -4}])
    assert answer["values"]["n"] == {"ranges": [[-5, -5], [-3, 4000000000]]}
    assert server.ask("price")["values"] == {"n": {}}


def status_once(server, holds):
    for _ in range(600):
        if holds(status := server.ask("status")):
            return status
        time.sleep(0.05)
    raise AssertionError(status)


def test_an_edit_is_followed_and_a_broken_one_keeps_the_last_good_catalog(serve, tmp_path):
    sheet = tmp_path / "a.csv"
    sheet.write_text("Frame,Size\nSteel,S\nSteel,M\n")
    server, twin = serve(tmp_path), serve(tmp_path)
    first = server.ask("status")["revision"]
    assert twin.ask("status")["revision"] == first
    (tmp_path / "forbidden.csv").write_text("Size\nM\n")
    second = status_once(server, lambda it: it["revision"] != first)["revision"]
    sheet.write_text('Frame,Size\nSteel,"S\n')
    broken = status_once(server, lambda it: it["error"])
    assert broken["error"].startswith("a.csv: line 2: cell B2")
    assert server.ask("count") == {"revision": second, "count": "1"}
    sheet.write_text("Frame,Size\nSteel,S\nSteel,M\nSteel,L\n")
    status_once(server, lambda it: not it["error"])
    assert server.ask("count")["count"] == "2"
