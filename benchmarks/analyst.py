"""What an analyst would write instead: pandas, floats, and no checks.

Run as `python benchmarks/analyst.py load|prepare|bill FOLDER DATABASE`.
"""

import sqlite3
import sys
from pathlib import Path
from typing import Any

import pandas as pd

# Dollars a kilogram, and the two thresholds, from Bylaw 15816.
TERMS = {
    "BOD": ("0.3461", 300, 3000),
    "COD": ("0.3461", 600, 6000),
    "Oil and grease": ("0.3027", 100, 400),
    "Total phosphorus": ("2.88", 10, 75),
    "TSS": ("0.3142", 300, 3000),
    "TKN": ("0.7351", 50, 200),
}
WINDOW = ("2025-01-01", "2025-12-31")


def connect(database: str) -> Any:
    if "://" not in database:
        return sqlite3.connect(database)
    from sqlalchemy import create_engine

    url = database.replace("postgresql://", "postgresql+psycopg://")
    return create_engine(url).connect()


def load(folder: Path, connection: Any) -> None:
    pd.read_csv(folder / "results.csv", dtype=str).to_sql("results", connection, index=False)
    execute = getattr(connection, "exec_driver_sql", connection.execute)
    execute("CREATE INDEX by_site ON results (site, analyte)")
    execute("CREATE INDEX by_date ON results (date)")


def prepare(folder: Path, connection: Any) -> None:
    for name in ("accounts", "volumes"):
        pd.read_csv(folder / f"{name}.csv").to_sql(name, connection, index=False)


def bill(_folder: Path, connection: Any) -> None:
    results = pd.read_sql(
        "SELECT site, analyte, value, unit FROM results "
        f"WHERE kind = 'composite' AND date BETWEEN '{WINDOW[0]}' AND '{WINDOW[1]}'",
        connection,
    )
    volumes = pd.read_sql(
        "SELECT site, volume FROM accounts JOIN volumes USING (account) "
        f"WHERE period = '{WINDOW[1][:7]}'",
        connection,
        index_col="site",
    )["volume"]
    value = results["value"].str.lstrip("<").astype(float)
    value = value.mask(results["value"].str.startswith("<"), value / 2)
    results["value"] = value.mask(results["unit"] == "ug/L", value / 1000)
    groups = results.groupby(["site", "analyte"])["value"]
    means = groups.mean().where(groups.count() >= 4).unstack().reindex(volumes.index)
    total = pd.Series(0.0, volumes.index)
    for level in (0, 1):
        dollars = pd.Series(0.0, volumes.index)
        for analyte, (rate, *thresholds) in TERMS.items():
            threshold: Any = thresholds[level]
            if analyte == "COD":
                threshold = (2 * means["BOD"]).clip(lower=threshold)
            dollars += float(rate) * (means[analyte] - threshold).clip(lower=0).fillna(0)
        total += (dollars * volumes / 1000).round(2)
    total.rename("total").to_sql("bills", connection, if_exists="replace")


if __name__ == "__main__":
    task, folder, database = sys.argv[1:]
    opened = connect(database)
    {"load": load, "prepare": prepare, "bill": bill}[task](Path(folder), opened)
    opened.commit()
