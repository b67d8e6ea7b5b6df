"""quotasim from R: the manual's page as printed, and the values that cross over."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import quotasim

PAGE = Path(__file__).parents[2] / "docs" / "r.md"
BLOCKS = re.findall(r"^```r\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(scope="module")
def rscript():
    if not (program := shutil.which("Rscript")):
        pytest.skip("there is no Rscript on the PATH")
    check = 'quit(status = !all(nzchar(sapply(c("reticulate", "ggplot2"), function(p) system.file(package = p)))))'
    if subprocess.run([program, "-e", check], check=False).returncode:
        pytest.skip("R lacks reticulate or ggplot2")

    def run(folder, *scripts):
        (folder / "script.R").write_text("\n".join(scripts), encoding="utf-8")
        environment = os.environ | {"RETICULATE_PYTHON": sys.executable, "LC_ALL": "C.UTF-8"}
        ended = subprocess.run(
            [program, "script.R"], cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
        )
        assert ended.returncode == 0, ended.stderr
        return ended.stdout

    return run


def test_the_manuals_page_goes_from_an_flstock_to_a_plot(rscript, reference_data, tmp_path):
    shutil.copy(reference_data / "data" / "flr" / "ple4.RData", tmp_path)
    keep = 'write.csv(results$stocks, "stocks.csv"); fishery$save("fishery")'
    rscript(tmp_path, *BLOCKS[:2], keep)
    assert (tmp_path / "profit.png").stat().st_size > 10_000
    plaice = pd.read_csv(tmp_path / "stocks.csv").query("stock == 'plaice' and year == 2020").set_index("case")
    assert plaice["tac"]["no quota"].isna().all() and (plaice["tac"]["40,000 t"] == 40_000).all()
    same = quotasim.run(quotasim.load(tmp_path / "fishery", {"stocks.plaice.tac": 40_000}))
    assert list(plaice["ssb"]["40,000 t"]) == pytest.approx(
        [same.read("stocks", stock="plaice", year=2020)["ssb"][0]] * 2
    )


VALUES = r"""
refusal <- function(code) tryCatch({code; "accepted"}, error = conditionMessage)
from_csv <- read.csv("trawl-csv/market.csv")
stopifnot(is.logical(from_csv$cleared), is.logical(market$cleared), is.integer(market$year), is.character(market$stock))
stopifnot(all.equal(from_csv$lease_price, market$lease_price))
stopifnot(identical(is.na(mine$tables$stocks$tac), mine$tables$stocks$stock == "dory"))

# NA of each type is empty, and never true.
for (missing in list(NA, NA_real_, NA_integer_, NA_character_)) {
  changed <- mine$override(list(stocks.flathead.tac = missing, behaviour.as_published = missing, years = missing))
  stopifnot(sum(!is.na(changed$tables$stocks$tac)) == 1)
  stopifnot(!changed$settings$behaviour$as_published, changed$settings$years == 10)
}

# One row, a factor, accents, a column of nothing but NA, and an event
one <- list(
  settings = list(years = 2, events = list(list(year = 2, set = list(stocks.cod.tac = 5)))),
  stocks = data.frame(stock = factor("cod"), model = "static", price = 1000L, tac = NA),
  vessels = data.frame(vessel = "Bj\u00f8rn", quadratic_cost = 10, fleet = NA_character_),
  activity = data.frame(vessel = "Bj\u00f8rn", metier = "net", variable_cost = 200),
  catch_rates = data.frame(vessel = "Bj\u00f8rn", metier = "net", stock = "cod", catchability = 0.5)
)
small <- quotasim$run(do.call(quotasim$Scenario$from_tables, one), replicates = 2, seed = 3)
stopifnot(identical(small$stocks$tac, c(NA, 5, NA, 5)), identical(unique(small$vessels$vessel), "Bj\u00f8rn"))
stopifnot(all.equal(small$read("vessels", replicate = 0, year = c(1, 2))$effort, c(30, 10), tolerance = 1e-5))
stopifnot(nrow(small$trades) == 0, is.character(small$trades$seller), nrow(small$failures) == 0)

one$stocks$price <- -1
stopifnot(grepl("^the stocks table, row 1: price is -1", refusal(do.call(quotasim$Scenario$from_tables, one))))
stopifnot(grepl("cannot be changed", refusal(mine$tables$stocks$tac <- 1)))
stopifnot(grepl("a name of its own", refusal(mine$override(list(years = 2, 3)))))
stopifnot(grepl("no effect", tryCatch(mine$override(list(management.interval = 2)), warning = conditionMessage)))

ruled <- quotasim$run(mine, rules = list(dory = function(view) 0.1 * view$biomass))$read("stocks", stock = "dory")
stopifnot(all.equal(ruled$tac, 0.1 * ruled$biomass))
print(mine)
"""


def test_values_keep_their_types_and_na_is_an_empty_cell(rscript, tmp_path):
    assert '<Scenario "No quota on dory"' in rscript(tmp_path, BLOCKS[0], *BLOCKS[2:], VALUES)
