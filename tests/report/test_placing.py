from dataclasses import replace
from datetime import timedelta

import pytest

from locoplan.report.placing import wanted_tabs
from locoplan.report.update import plan_update
from locoplan.sheets.kinds import NAMES
from locoplan.sheets.mark import kind_of, tab_of, title_for
from locoplan.texts import LANGUAGES
from tests.report.railway import Workbook, planned


@pytest.fixture(scope="module")
def results():
    return {language: planned(language=language) for language in LANGUAGES}


@pytest.fixture
def run(results):
    def run(tabs, language="en"):
        update = plan_update(results[language], tabs.book, pictures=False)
        tabs.take(update)
        return [sheet.name for sheet in update.sheets]

    return run


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("kind", NAMES)
def test_a_title_gives_back_its_kind_and_tab(kind, language):
    for tab in (NAMES[kind][language], "Odd · locoplan (2)"):
        title = title_for(kind, language, tab)
        assert (kind_of(title), tab_of(title)) == (kind, tab)


def test_the_marks_in_saved_workbooks_are_still_known():
    english = "Summary|Allocation|Moves|Unmet demand|Stock|Itineraries|Next supply|Comparison|Problems"
    portuguese = "Resumo|Alocação|Movimentos|Demanda não atendida|Estoque|Itinerários|Próxima oferta|Comparação|Problemas"  # noqa: E501
    for names in (english, portuguese):
        assert [kind_of(f"{name} · locoplan") for name in names.split("|")] == list(NAMES)[:9]


@pytest.mark.parametrize(
    "title", [None, 7, "", "Summary", "locoplan", "My Summary · locoplan", "Moves · locoplan 2"]
)
def test_a_users_title_is_no_mark(title):
    assert kind_of(title) is None


def test_a_second_run_adds_no_sheet_in_any_language(run):
    tabs = Workbook()
    first = run(tabs)
    assert run(tabs) == run(tabs, "pt") == run(tabs) == first


@pytest.mark.parametrize("rows", [[["Mine"]], []])
@pytest.mark.parametrize("name", ["Summary", "SUMMARY"])
def test_a_taken_name_is_left_alone_and_the_other_is_kept(run, name, rows):
    tabs = Workbook({name: rows, "summary 2": []})
    assert run(tabs)[0] == "Summary 3"
    assert tabs.pop(name) == rows
    assert run(tabs)[0] == "Summary 3"


def test_a_sheet_whose_mark_was_cleared_is_the_users(run):
    tabs = Workbook()
    run(tabs)
    tabs["Moves"][0] = ["Monday's moves"]
    assert run(tabs)[2] == "Moves 2"


@pytest.mark.parametrize("name", ["Orders", "Orders_2", "Moves (today)"])
def test_a_renamed_tab_is_refilled_and_then_told_from_its_copies(run, name):
    tabs = Workbook()
    run(tabs)
    tabs[name] = tabs.pop("Moves")
    assert run(tabs)[2] == name
    tabs = Workbook({"Moves": tabs[name], **tabs})
    assert run(tabs)[2] == name


@pytest.mark.parametrize("copy", ["Moves (2)", "Moves_2", "Copy of Moves", "Cópia de Moves 1", "Monday"])
def test_a_copy_is_left_alone_wherever_it_stands(run, copy):
    tabs = Workbook()
    run(tabs)
    assert run(Workbook({copy: tabs["Moves"], **tabs}))[2] == "Moves"


@pytest.mark.parametrize(
    ("names", "refilled"),
    [(["Moves (2)"], "Moves"), (["Monday", "Tuesday"], "Moves"), (["Orders (2)", "Orders"], "Orders")],
)
def test_with_the_first_name_gone_only_a_clear_heir_is_refilled(run, names, refilled):
    tabs = Workbook()
    run(tabs)
    tabs.update(dict.fromkeys(names, tabs.pop("Moves")))
    assert run(tabs)[2] == refilled


@pytest.mark.parametrize("name", ["Supply", "Oferta (Semana 2)"])
def test_next_supply_that_became_input_is_never_overwritten(run, name):
    tabs = Workbook()
    run(tabs)
    tabs[name] = tabs.pop("Next supply")
    assert run(tabs)[6] == "Next supply"


def test_copies_kept_after_the_results_were_deleted_are_left_alone(run):
    tabs = Workbook()
    first = run(tabs)
    assert run(Workbook({"Monday": tabs["Summary"], "Monday's moves": tabs["Moves"]})) == first


@pytest.mark.parametrize(("tab", "place"), [("Summary", 0), ("Moves", 2), ("Itineraries", 5)])
def test_a_copy_of_an_older_plan_is_not_taken_for_a_renamed_tab(results, tab, place):
    tabs = Workbook().take(plan_update(results["en"], None, pictures=False))
    tabs["Monday"] = tabs[tab]
    later = replace(results["en"], made=results["en"].made + timedelta(days=1))
    tabs.take(plan_update(later, tabs.book, pictures=False))
    del tabs[tab]
    assert "Monday" in wanted_tabs([(name, rows[0][0]) for name, rows in tabs.items()])
    assert plan_update(later, tabs.book, pictures=False).sheets[place].name == tab
