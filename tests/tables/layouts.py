"""Writes one bill in a layout drawn at random: its language, columns, prices, sums and sheets."""

import csv
import io
import random
import tomllib
from pathlib import Path
from types import SimpleNamespace

import xlsxwriter

# Each item's quantity, unit and price.
ITEMS = (
    (912.0, "m3", 14.5),  # excavation, which mentions concrete
    (1250.5, "m3", 145.0),  # C25/30 foundations
    (85.25, "t", 1350.0),  # their bars, which mention concrete
    (1.0, "", 9000.0),  # a lump sum
    (312.4, "m3", 162.0),  # C30/37 columns
    (1480.0, "m2", 38.4),  # a C30/37 slab, 200 mm thick
    (804.0, "m2", 45.0),  # formwork, which mentions concrete
    (41300.0, "kg", 1.42),  # bars
    (300.0, "m2", 61.0),  # brickwork, 240 mm thick
)
GROUPS = (range(4), range(4, 9))
_WORDS = tomllib.loads(Path(__file__).with_name("languages.toml").read_text("utf-8"))
LANGUAGES = {code: SimpleNamespace(**words) for code, words in _WORDS.items()}
ROLES = ("item", "name", "quantity", "unit", "price", "amount", "note")


def clean_bill():
    texts = LANGUAGES["en"].texts
    rows = (f'"{t}",{q},{u or "sum"}\n' for t, (q, u, _) in zip(texts, ITEMS, strict=True))
    return "name,quantity,unit\n" + "".join(rows)


class Layout:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.code = draw.choice(list(LANGUAGES))
        self.language = language = LANGUAGES[self.code]
        choices = (draw.choice(each.split("/")) for each in language.headers)
        self.headers = dict(zip(ROLES, choices, strict=True))
        self.is_workbook = draw.random() < 0.5
        self.units_in_cells = draw.random() < 0.15
        self.roles = ["name", "quantity", *["unit"] * (not self.units_in_cells)]
        self.roles += draw.choice([[], ["price", "amount"], ["price", "amount"], ["amount"]])
        self.roles += [role for role in ("item", "note") if draw.random() < 0.5]
        self.roles.sort(key=ROLES.index)
        if draw.random() < 0.5:
            draw.shuffle(self.roles)
        self.has_groups, self.has_sums, self.has_pages, self.groups_digits, self.merges = (
            draw.random() < 0.5 for _ in range(5)
        )
        self.has_two_rows = draw.random() < 0.3
        self.sheets = 2 if self.is_workbook and draw.random() < 0.4 else 1
        self.superscripts = language.encoding == "cp1252" and draw.random() < 0.5

    def __repr__(self):
        return repr({k: v for k, v in vars(self).items() if k not in ("draw", "language")})

    def figure(self, value, digits, as_text=False):
        if self.is_workbook and not as_text:
            return round(value, digits)
        text = f"{value:{',' * self.groups_digits}.{digits}f}"
        return text.translate(str.maketrans(".,", ",.")) if self.language.mark == "," else text

    def row(self, **cells):
        return [cells.get(role, "") for role in self.roles]

    def measured(self, quantity, unit):
        unit = unit.translate(str.maketrans("23", "²³")) if self.superscripts else unit
        if self.units_in_cells:
            return {"quantity": f"{self.figure(quantity, 2, as_text=True)} {unit}"}
        return {"quantity": self.figure(quantity, self.draw.choice([2, 3])), "unit": unit}

    def header(self):
        own = [self.headers[role] for role in self.roles]
        if not self.has_two_rows:
            return [own]
        # The money's headers stand under a currency, and the others span both rows.
        is_money = [role in ("price", "amount") for role in self.roles]
        pairs = [("EUR", h) if m else (h, "") for h, m in zip(own, is_money, strict=True)]
        return [list(row) for row in zip(*pairs, strict=True) if any(row)]

    def group(self, number):
        language, rows = self.language, []
        texts, title = language.texts, language.groups[number]
        if self.has_groups:
            rows.append(self.row(item=f"{number + 1:02}", name=title))
        money = 0.0
        for k in GROUPS[number]:
            quantity, unit, price = ITEMS[k]
            money += quantity * price
            rows.append(
                self.row(
                    item=f"{number + 1:02}.{10 * (k + 1):04}",
                    name=texts[k],
                    price=self.figure(price, 2),
                    amount=self.figure(quantity * price, 2),
                    **self.measured(quantity, unit or language.lump_unit),
                )
            )
            if self.has_pages and k == 5:
                carried = self.row(name=language.carried, amount=self.figure(money, 2))
                page = [f"{language.page} 2", *[""] * (len(self.roles) - 1)]
                rows += [carried, page, self.row(), *self.header(), carried]
        if self.has_sums:
            word = self.draw.choice(language.sums.split("/"))
            name = self.draw.choice([word, f"{word} {title}", f"{title} {word}"])
            unit = ("m3", "m2")[number]
            quantity = sum(ITEMS[k][0] for k in GROUPS[number] if ITEMS[k][1] == unit)
            measured = self.draw.choice([{}, self.measured(quantity, unit)])
            rows.append(self.row(name=name, amount=self.figure(money, 2), **measured))
        return rows

    def write(self, folder):
        title = [["Block A, 2026-03-01"], []] * (self.draw.random() < 0.5)
        groups = [self.group(0), self.group(1)]
        bodies = groups if self.sheets == 2 else [groups[0] + groups[1]]
        sheets = [title + self.header() + body for body in bodies]
        if self.is_workbook:
            return self.write_workbook(folder / "bill.xlsx", sheets, len(title))
        text = io.StringIO()
        separators = ";\t" if self.language.mark == "," else ",;\t"
        csv.writer(text, delimiter=self.draw.choice(separators)).writerows(sheets[0])
        encoding = self.draw.choice(["utf-8", "utf-8-sig", "utf-16", self.language.encoding])
        path = folder / "bill.csv"
        path.write_bytes(text.getvalue().encode(encoding, "replace"))
        return path

    def write_workbook(self, path, sheets, header_at):
        with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
            if self.draw.random() < 0.3:
                book.add_worksheet("Cover").write(0, 0, "Block A")
            for name, rows in zip(self.language.groups, sheets, strict=False):
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
                if self.merges and header_at:
                    sheet.merge_range(0, 0, 0, len(self.roles) - 1, rows[0][0])
                if self.merges and len(self.header()) == 2:
                    for column, (upper, lower) in enumerate(zip(*self.header(), strict=True)):
                        if not lower:
                            sheet.merge_range(header_at, column, header_at + 1, column, upper)
        return path
