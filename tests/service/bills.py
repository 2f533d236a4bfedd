"""Small tables that need a correction. C30 is 295 kg for each m3: GB/T 51366, Table D.0.1."""

import io

import openpyxl

C30_KG = 295
ONLY_MAKING = 'boundary = "A1-A3"'


def two_quantities(name="bill.csv", tender=10, built=12):
    """Either column could be the quantity."""
    text = f"Description,Tender qty,Built qty,Unit\nConcrete C30,{tender},{built},m3\n"
    return name, text.encode()


def two_options():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Notes"
    book.active.append(["Prepared for", "the client"])
    for title, volume_m3 in (("Option 1", 10), ("Option 2", 20)):
        sheet = book.create_sheet(title)
        for row in (["Tower A"], ["Description", "Qty", "Unit"], ["Concrete C30", volume_m3, "m3"]):
            sheet.append(row)
    book.save(stream)
    return "options.xlsx", stream.getvalue()
