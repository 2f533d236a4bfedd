"""A new user, who has a browser and no terminal."""

import json

import ifcopenshell
import pytest
from playwright.sync_api import expect

from browsers import watched
from service.pages import choose, downloaded, press, seen, tab


@pytest.fixture
def page(browser, server):
    with watched(browser, server.address) as opened:
        opened.goto(server.address)
        yield opened


def keys(page, *strokes):
    for each in strokes:
        (page.keyboard.press if each in ("Tab", "Enter") else page.keyboard.type)(each)


def tab_to(page, control):
    for _ in range(120):
        if control.evaluate("(own) => own === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("the Tab key does not reach it")


def newest_job(page, title):
    card = page.locator("#results .job").first
    expect(card).to_contain_text(title)
    expect(card.locator(".chip")).to_have_text("done")
    return card


def sections(path):
    """The name of each element's type, which states its section."""
    model = ifcopenshell.open(path)
    relations = model.by_type("IfcRelDefinesByType")
    return {e.GlobalId: each.RelatingType.Name for each in relations for e in each.RelatedObjects}


def test_from_an_empty_server_to_a_downloaded_lighter_model(page, server, shared):
    model = shared / "models" / "in_duplex_frame.ifc"
    expect(page.locator("main")).to_contain_text("Drop a model here")
    seen(page, "empty")
    choose(page, "Choose a file", model)
    expect(page.get_by_label("Country")).to_be_focused()
    keys(page, "The N", "Tab", "House")
    expect(page.locator("dialog")).to_contain_text("Level(s) with European factors")
    seen(page, "place")
    keys(page, "Tab", "Enter")
    page.wait_for_selector("#model[data-ready]")
    expect(page.locator("header")).to_contain_text("factor library eu")
    expect(page.locator("#benchmarks")).to_contain_text("Level(s)")
    (project,) = server.ask("GET", "/projects")
    heavy_t = project["revisions"][0]["assessment"]["summary"]["gwp_kg"] / 1000
    *parts_t, all_t = page.locator("#elements td:nth-last-child(3)").all_inner_texts()
    assert float(all_t) == pytest.approx(heavy_t, abs=0.01)
    assert sum(float(each) for each in parts_t if each != "–") == pytest.approx(heavy_t, abs=0.1)
    seen(page, "carbon")

    tab(page, "Improve")
    press(page, "State the code and the loads", "link")
    expect(page.get_by_label("Design code")).to_be_focused()
    expect(page.get_by_label("Imposed load")).to_have_attribute("placeholder", "1.75")  # Dutch
    loads = {"Finishes": "1,2", "Imposed load": "2", "Snow": "0.56", "Basic wind": "0.45"}
    for label, text in (loads | {"Earthquake": "0", "Budget, t": "0"}).items():
        page.get_by_label(label).fill(text)
    assert "at least" in page.locator("#budget_t").evaluate("(own) => own.validationMessage")
    page.get_by_label("Budget, t").fill(f"{heavy_t:.4f}")
    expect(page.get_by_label("The frame is braced")).to_contain_text("As the model's braces show")
    page.get_by_label("Walls may get thinner").select_option("false")
    page.get_by_label("Fire resistance").select_option("0")
    page.get_by_label("Budget, t").focus()
    seen(page, "settings")
    page.keyboard.press("Enter")
    expect(page.locator("#budget .value")).to_contain_text("100 %")
    expect(page.get_by_label("Budget, t")).to_be_focused()

    tab(page, "Improve")
    page.get_by_label("Effort").select_option("600")
    press(page, "Check")
    card = newest_job(page, "Check: ")
    expect(card.locator(".basis")).to_contain_text("Dutch choices), under finishes of 1.2 kN/m²")
    expect(card.locator(".basis")).not_to_contain_text("defaults")
    expect(card.locator(".by-kind")).to_contain_text("column")
    checked = server.result(server.ask("GET", f"/projects/{project['id']}")["jobs"][0]["id"])
    assumed = next(g["examples"] for g in checked["warnings"] if "assumptions" in g["title"])
    listed = card.locator("li", has_text="rests on assumptions").locator("li")
    assert listed.count() == len(assumed) > 1
    card.get_by_text("Member by member").click()
    expect(card.locator(".members tbody tr")).to_have_count(25)
    seen(page, "check")
    card.get_by_role("button", name="Show more").press("Enter")
    expect(card.locator(".members tbody tr").nth(25)).to_be_focused()
    card.get_by_text("Member by member").click()

    press(page, "Optimise")
    card = newest_job(page, "Lighter frame: ")
    expect(card.locator(".verdict")).to_contain_text("The changes save")
    press(card, "Tick none")
    tab_to(page, card.get_by_role("checkbox").first)
    page.keyboard.press("Space")
    seen(page, "changes")
    press(card, "Make a model with the ticked changes")
    card = newest_job(page, "chosen changes")
    expect(card.locator(".changes tbody tr")).to_have_count(1)
    lighter = downloaded(page, "Lighter model (IFC)", "#results")

    project = server.ask("GET", f"/projects/{project['id']}")
    offered = server.result(project["jobs"][1]["id"], "changes.json")["changes"]
    wanted = {row["global_id"] for row in offered if row["group"] == offered[0]["group"]}
    old, new = sections(model), sections(lighter)
    assert {key for key in old if old[key] != new[key]} == wanted
    assert len(wanted) < sum(row["action"] == "resize" for row in offered)
    assert (project["settings"], project["fields"]["fire_minutes"]) == ("", 0)
    assert project["fields"]["thin_walls"] is False

    press(card, "Keep as a new revision")
    expect(page.locator("#revisions .chip").first).to_have_text("within budget")
    press(page, "Compare")
    expect(page.locator("#comparisons .verdict")).to_contain_text("lower than A")
    seen(page, "revisions")
    with page.expect_popup() as report:
        press(page.locator("#comparisons"), "Open the report", "link")
    report.value.wait_for_selector(".js-plotly-plot")
    assert report.value.evaluate("origin") == "null"
    report.value.close()


def test_a_factor_and_a_density_are_chosen_by_keyboard_and_the_focus_stays(page, server):
    bill = b"name,quantity,unit\nConcrete C30/37,100,m3\nXyzzy,10,m3\nPlugh,1,m3\n"
    path = server.project(("bill.csv", bill), fields={"place": "de"})
    page.goto(f"{server.address}/#{path}/materials")
    row = page.locator("#matches tr", has_text="Xyzzy")
    tab_to(page, row.get_by_role("button"))
    keys(page, "Enter", "C30/37")
    first = page.locator(".options button").first
    expect(first).to_contain_text("Concrete C30/37")
    keys(page, "Tab", "Enter", "Tab", "2,3", "Tab")
    seen(page, "choosing")
    first.press("Enter")
    expect(page.get_by_label("Density")).to_be_focused()  # that is no density
    page.get_by_label("Density").fill("2.300")
    first.press("Enter")
    expect(row).to_contain_text("your choice")
    expect(row).to_contain_text("Taken as 2300 kg/m³")
    expect(row.get_by_role("button")).to_be_focused()
    seen(page, "materials")

    tab_to(page, link := page.get_by_role("link", name="Improve"))
    page.keyboard.press("Enter")
    expect(page.locator("#lower")).to_contain_text("producers' average")
    expect(link).to_be_focused()
    (before,) = server.revisions(path)
    promised_kg = server.result(before["assessment"]["id"])["lower_options"]["saving_kg"]
    seen(page, "lower")
    press(page, "Count the lower datasets")
    expect(page.locator("#lower")).to_contain_text("has no lower dataset")
    (after,) = server.revisions(path)
    before_kg, after_kg = (each["assessment"]["summary"]["gwp_kg"] for each in (before, after))
    assert before_kg - after_kg == pytest.approx(promised_kg, rel=1e-3)


def test_members_of_any_kind_and_size_are_shown_as_the_result_gives_them(page):
    def change(key, group, kind, old, new):
        sizes = {"old_section_mm": old, "new_section_mm": new, "saved_kg": 10, "utilisation": None}
        return {"id": key, "group": group, "kind": kind, "element": "<b>x</b>", **sizes}

    rows = [
        change("a", 1, "steel beam", "IPE 400", "IPE 330"),
        change("b", 1, "steel beam", "IPE 400", "IPE 330"),
        change("c", None, "wall", "250", "200"),
        change("d", None, "round column", "Ø500", "Ø400"),
    ]
    page.route("**/changes.json", lambda route: route.fulfill(body=json.dumps({"changes": rows})))
    expect(page.locator("main")).to_be_visible()
    page.evaluate(
        """async (job) => document.querySelector("main")
        .append((await import("/page/changes.js")).changeList(job, true))""",
        {"id": "x", "summary": {"change_count": 4}, "files": [{"name": "changes.json"}]},
    )
    expect(page.locator(".changes td:nth-child(3)")).to_have_text(["IPE 330", "200", "Ø400"])
    expect(page.locator(".changes td").first).to_have_text("<b>x</b> and 1 moresteel beam")
