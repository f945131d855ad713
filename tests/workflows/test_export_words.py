from dashboard.common.exports import EXPORTS
from overstrength.views import exports
from overstrength.views.exports import EVERYTHING, Selection
from overstrength.workflows import results
from tests.utility import OFFICER, TECHNICIAN, records, result_id


def test_the_pages_files_have_words_after_the_columns_that_scripts_know(town):
    town.monthly("A", april=1000)
    town.fee("A", "04-10", 40)
    town.issue("2025-04")

    def first(name):
        return records(EXPORTS[name].rows(town.db, OFFICER, EVERYTHING))[0]

    assert list(first("results")) == [
        *exports.export_results(town.db, OFFICER).header,
        "analyte_name",
    ]
    assert (first("results")["analyte_name"], first("imports")["kind_words"]) == ("BOD", "Imported")
    assert (first("charges")["account_name"], first("workings")["line_title"]) == ("A", "Surcharge")


def test_an_accounts_imports_are_those_that_bring_or_change_its_results(town):
    town.terms("B", "MH-2")
    town.sample("MH-2", "01-16", 900)
    results.void_result(town.db, TECHNICIAN, result_id(town.db, "S2"), "Spilt")

    def titles(account):
        found = exports.export_imports(town.db, OFFICER, Selection(account))
        return [row["title"] for row in records(found)]

    assert (titles("A"), titles("B")) == (["1.csv"], ["2.csv", "Spilt"])
