import ast

from propdesk.errors import InputError, Remedy
from propdesk.notes import About, Gravity, Note, NoteKind, note_of, refusal
from propdesk.portfolio import Assumptions, Lease, Loan, Property, Series, StressTest
from propdesk.portfolio.fields import specs
from propdesk.studies.rates import value
from propdesk.studies.registry import STUDIES
from tests.builders import ROOT, building, context, holding, loan


def test_a_valuations_notes_say_what_they_are_about_and_where_to_mend_it():
    portfolio = holding(
        building(Lease(rent=80, market_rent=100, tenant="Baker"), yield_=0.05),
        building(Lease(rent=50), name="B"),
        loan("Senior", "A", 500),
    )
    notes = value.STUDY.run(context(portfolio)).notes
    assert [(each.kind, each.gravity, each.subject, each.remedy) for each in notes] == [
        (NoteKind.LEFT_OUT, Gravity.WARNING, About("property", ("B",)), Remedy("corrections")),
        (NoteKind.ASSUMED, Gravity.CAUTION, About("lease", ("A: Baker",)), Remedy("leases", "end")),
        (
            NoteKind.ASSUMED,
            Gravity.CAUTION,
            About("loan", ("Senior",)),
            Remedy("loans", "market_rate"),
        ),
    ]


def test_every_kind_has_a_gravity():
    assert {Note(kind, "").gravity for kind in NoteKind} == set(Gravity)


def test_a_remedy_outlives_the_joining_of_refusals():
    remedy = Remedy("series", "kind")
    error = refusal([note_of(InputError("One.")), note_of(InputError("Two.", remedy=remedy))])
    assert (str(error), error.remedy) == ("One. Two.", remedy)


def test_every_remedy_names_a_field_that_exists():
    records = {
        "properties": [Property],
        "leases": [Lease],
        "loans": [Loan],
        "assumptions": [Assumptions],
        "stress tests": [StressTest],
        "series": [Series],
        "settings": [study.settings for study in STUDIES],
    }
    named = {
        (call.args[0].value, call.args[1].value)
        for file in (ROOT / "propdesk").rglob("*.py")
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Remedy"
        if [type(each) for each in call.args] == [ast.Constant] * 2
    }
    known = {(place, name) for place in records for each in records[place] for name in specs(each)}
    assert len(named) > 30
    assert {each for each in named if each[0] in records} - known == set()
