"""Reading the tables of a page in Chromium."""


def cells(table):
    return table.locator("tbody tr").evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")


def number(text):
    return float(text.replace(",", ""))
