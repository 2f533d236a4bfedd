"""Tables and refused files on the page, in Chromium."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from browsers import watched
from service.bills import C30_KG, ONLY_MAKING, two_options, two_quantities
from service.pages import choose, press, seen, start_in, tab


@pytest.fixture
def page(browser, server):
    with watched(browser, server.address) as opened:
        opened.set_viewport_size({"width": 1360, "height": 900})
        opened.goto(server.address)
        yield opened
    for project in server.ask("GET", "/projects"):
        server.ask("DELETE", f"/projects/{project['id']}")


def send(page, button, file):
    name, data = (file.name, file.read_bytes()) if isinstance(file, Path) else file
    choose(page, button, {"name": name, "mimeType": "text/plain", "buffer": data})


def expect_m3(page, volume_m3):
    expect(page.locator("#total .value")).to_have_text(f"{volume_m3 * C30_KG / 1000:g} t CO₂e")


def test_a_table_is_corrected_by_keyboard_and_its_next_version_is_read_alike(page, server):
    page.goto(f"{server.address}/#{server.project(settings=ONLY_MAKING)}")
    send(page, "Add a revision", two_quantities(tender=100, built=120))
    verdict, assess = (
        page.locator("#verdict"),
        page.get_by_role("button", name="Assess", exact=True),
    )
    expect(verdict).to_contain_text("Choose “quantity” over the column that holds it")
    expect(assess).to_be_disabled()
    seen(page, "table-refused")
    role = page.get_by_label("Role of column C, Built qty")
    while not role.evaluate("(own) => own === document.activeElement"):
        page.keyboard.press("Tab")
    for _ in range(6):  # past "not read", "name" and three more
        page.keyboard.press("ArrowDown")
    expect(page.locator("#sheet .fate .chip")).to_have_text(["header", "120 m3"])
    expect(role).to_be_focused()
    seen(page, "table-corrected")
    assess.press("Enter")
    expect_m3(page, 120)
    expect(page.locator("#reading li", has_text="Built qty")).to_contain_text("quantity")
    seen(page, "table-read")

    moved = b"Unit,Built qty,Description,Tender qty\nm3,240,Concrete C30,200\n"
    send(page, "Add a revision", ("bill.csv", moved))
    expect(page.locator("#preview")).to_contain_text("corrections that were kept")
    expect(assess).to_be_focused()
    expect(page.locator("#sheet .fate .chip").last).to_have_text("240 m3")
    page.keyboard.press("Escape")

    press(page, "Correct the reading")
    page.get_by_label("Role of column B").select_option("quantity")
    press(page, "Assess again")
    expect_m3(page, 100)

    send(page, "Add a revision", two_quantities("other.csv", 50, 60))
    expect(verdict).to_contain_text("could be")
    press(page, "Use the corrections of bill.csv")
    expect(page.locator("#sheet .fate .chip").last).to_have_text("50 m3")
    page.keyboard.press("Escape")
    tab(page, "Revisions")
    expect(page.locator("#revisions tbody tr")).to_have_count(1)


def test_sheets_header_decimal_mark_and_unit_are_chosen_and_text_stays_text(page, server):
    send(page, "Choose a file", two_options())
    expect(page.locator("#verdict")).to_contain_text("Tick the sheets")
    page.get_by_role("checkbox", name="Option 2").click()
    page.get_by_label("Show the sheet").select_option("Option 2")
    expect(page.locator("#sheet .fate .chip")).to_have_text(["title", "header", "20 m3"])
    seen(page, "table-sheets")
    press(page, "Cancel")

    markup = "<img src=x onerror=alert(1)>"
    text = f"Job;Tower;A\n{markup};Foo\nConcrete C30;1.250\nConcrete C30 {markup};2.500\n"
    send(page, "Choose a file", (f"{markup}.csv", text.encode()))
    page.get_by_label("Header row").fill("2")
    page.get_by_label(f"Role of column A, {markup}").select_option("name")
    page.get_by_label("Role of column B").select_option("quantity")
    page.get_by_label("Unit of column B").select_option("m3")
    expect(page.locator("#verdict")).to_contain_text("Choose the decimal mark")
    page.get_by_label("Decimal mark").select_option(",")
    expect(page.locator("#sheet .chip.within")).to_have_text(["1\u202f250 m3", "2\u202f500 m3"])
    seen(page, "table-own-words")
    assert (page.locator("img").count(), server.ask("GET", "/projects")) == (0, [])


def test_a_real_bill_shows_its_rows_and_a_piece_list_gets_a_load_plan(page, shared):
    send(page, "Choose a file", shared / "cases" / "tables" / "lv-de-psch.csv")
    fates = ["header", "heading", "left out", "1\u202f250.5 m³", "85.25 t", "left out", "300 m²"]
    expect(page.locator("#sheet .fate .chip")).to_have_text([*fates, "left out", "sum"])
    seen(page, "table-real")
    press(page, "Cancel")
    pieces = b"Mark,Type,L (mm),B (mm),H (mm)\nC1,column,3000,300,300\nB1,beam,4000,300,400\n"
    send(page, "Choose a file", ("pieces.csv", pieces))
    expect(page.locator("#verdict")).to_contain_text("2 pieces")
    seen(page, "table-pieces")
    press(page, "Plan the loads")
    start_in(page, "China")
    expect(page.locator("#results .verdict")).to_contain_text("1 truck, ")
    page.get_by_text("Shared trucks (1)").click()
    expect(page.locator(".shared")).to_contain_text("beam and column")
    page.locator("#results").scroll_into_view_if_needed()
    seen(page, "load-plan")


def test_a_refused_file_leaves_nothing_behind(page, server):
    refusals = page.locator("#refusals")
    send(page, "Choose a file", ("plan.v2.pdf", b"%PDF-1.7\n"))
    start_in(page, "China")
    expect(refusals).to_contain_text("plan.v2.pdf is of a kind that cannot be read")
    expect(page.locator("main")).to_contain_text("Drop a model here")
    seen(page, "refused")
    send(page, "Choose a file", ("empty.csv", b""))
    expect(page.locator("#toast")).to_contain_text("empty.csv is empty")

    send(page, "Choose a file", ("cut.ifc", b"ISO-10303-21;"))
    start_in(page, "China")
    page.wait_for_url("**/projects/**")
    page.goto("about:blank")  # the server needs no page for it, and the next visit is told
    page.goto(server.address)
    expect(refusals).to_contain_text("cut.ifc is cut short")
    assert server.ask("GET", "/projects") == []
