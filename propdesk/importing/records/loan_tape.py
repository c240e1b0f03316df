"""Assembles each loan of a tape from its rows, with what is left of its terms today."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from math import inf, log
from statistics import median

from propdesk.importing.findings import Finding, Question, Remedy, Severity, asking, error
from propdesk.importing.records.column_cells import Margin, Settled
from propdesk.importing.records.field_values import times
from propdesk.importing.records.headings import A_YEAR, time_unit
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.vocabulary import funding_headings
from propdesk.portfolio import DayCount, LoanType
from propdesk.portfolio.limits import same_name
from propdesk.text.dates import months_after, months_between
from propdesk.text.words import plain_words

AMORTISATION, INTEREST_ONLY = "Amortisation (years)", "Interest only (years)"
_UNITS_A_YEAR = {f"{period}s": A_YEAR[period] for period in ("year", "quarter", "month", "week")}
# Terms that only stand in for a blank date, with that date.
_STAND_INS = {
    "Lease term (months)": "Lease end",
    "Original term (months)": "Maturity",
    "Remaining term (months)": "Maturity",
}
_COUNTED_FROM = {"Lease term (months)": "Lease start", "Original term (months)": "Loan start"}

# The names of a loan's properties, where each has a row of its own.
PARTS = "Properties"
_TERMS = ("Rate", "Maturity")
_ACTUAL_DAYS = (DayCount.ACTUAL_360, DayCount.ACTUAL_365)
# A stated payment further than this from the level one is for another period, or another loan.
_NEAR_LEVEL = 0.05
# On Actual/360, a long month's interest is this much more than a twelfth of a year's.
_LONG_MONTH = 31 / 30 + 0.002


def convert_terms(reading: Reading) -> None:
    """Put each term in its field's own unit."""
    titles = [title for title, column in reading.columns.items() if time_unit(column.target)]
    units = {title: _told(reading, title) for title in titles}
    for title in titles:
        terms = [each for each in reading.of(title) if type(each) is float and each > 0]
        own = time_unit(reading.columns[title].target)
        if units[title] is None and terms and not reading.exported:
            others = {unit for other, unit in units.items() if unit and other != title}
            units[title] = _inferred(reading, title, terms, others)
            if units[title] not in (None, own):
                text = f"Read as {units[title]}: its heading gives no unit, but its values do."
                reading.report(text, title, Question.TERM_UNIT)
        elif terms and units[title] not in (None, own):
            reading.report(f"Read as {units[title]}.", title, Question.TERM_UNIT)
        reading.units[title] = units[title] or own
        factor = _UNITS_A_YEAR[own] / _UNITS_A_YEAR[units[title] or own]
        if factor != 1:
            reading.values[title] = [
                each if each is None or isinstance(each, Settled) else times(each, factor)
                for each in reading.values[title]
            ]


def _stated(reading: Reading, title: str) -> str | None:
    return next((unit for unit in _UNITS_A_YEAR if unit in reading.heading(title).units), None)


def _told(reading: Reading, title: str) -> str | None:
    stated, options = _stated(reading, title), reading.options
    if reading.schema.id != "loans" and title not in _STAND_INS:
        return options.term_unit.get(title) or stated
    return (
        options.overruling(Question.TERM_UNIT, title, stated, _stated(reading, AMORTISATION))
        or stated
    )


def _inferred(reading: Reading, title: str, terms: list[float], others: set[str]) -> str | None:
    """None leaves the field's own unit."""
    longest = max(terms)
    in_sixes = all(term % 6 == 0 for term in terms)
    if title == AMORTISATION:
        if longest <= 50:
            return "years"
        return "months" if longest > 100 else _ask(reading, title, longest, "months")
    if title == INTEREST_ONLY:
        if longest > 30 or (others == {"months"} and in_sixes):
            return "months"
        is_doubtful = longest > 15 or in_sixes or others == {"months"}
        likely = "months" if longest > 10 or in_sixes else "years"
        return _ask(reading, title, longest, likely) if is_doubtful else "years"
    if title == "Review cycle (years)" and min(terms) >= 12 and all(t % 12 == 0 for t in terms):
        return _ask(reading, title, longest, "months")
    if title not in _STAND_INS:
        return None
    if longest > 50:
        return "months"
    if shown := _shown_by_dates(reading, title):
        return shown
    dates = reading.of(_STAND_INS[title])
    is_needed = any(term and not dates[n] for n, term in enumerate(reading.of(title)))
    likely = "months" if median(terms) >= 12 and in_sixes else "years"
    return _ask(reading, title, longest, likely) if is_needed else likely


def _shown_by_dates(reading: Reading, title: str) -> str | None:
    if title not in _COUNTED_FROM:
        return None
    starts = reading.of(_COUNTED_FROM[title])
    rows = zip(reading.of(title), starts, reading.of(_STAND_INS[title]), strict=True)
    days = [(end - start).days / term for term, start, end in rows if term and start and end]
    if not days:
        return None
    return "years" if median(days) > 100 else "months"


def _ask(reading: Reading, title: str, term: float, likely: str) -> str:
    text = f"No heading gives the unit. Say whether {term:g} is months or years."
    is_main = title == AMORTISATION or not any(
        _stated(reading, other) or other == AMORTISATION
        for other in reading.columns
        if other != title and time_unit(reading.columns[other].target)
    )
    subject = "" if is_main and reading.schema.id == "loans" else title
    answers = sorted(("months", "years"), key=lambda unit: unit != likely)
    number = reading.of(title).index(term)
    reading.findings.append(
        asking(Question.TERM_UNIT, text, number, title, subject=subject, answers=answers)
    )
    return likely


def assemble_loans(reading: Reading) -> dict[int, Values]:
    """By the row where each starts."""
    loans = reading.given(reading.records, reading.schema.roles)
    for part, owner in reading.rows.owners.items():
        loans[owner].setdefault(PARTS, []).append(reading.of("Property")[part] or "")
        if reading.of("Balance")[owner] is None and reading.of("Balance")[part]:
            loans[owner]["Balance"] = loans[owner].get("Balance", 0) + reading.of("Balance")[part]
    if not reading.exported:
        _join_namesakes(reading, loans)
        repaid = [number for number, loan in loans.items() if _is_repaid(loan, reading.today)]
        reading.remark("Left out: the loan is repaid.", repaid)
        for number in repaid:
            del loans[number]
        _Terms(reading).settle(loans)
        _mark_floating(reading, loans)
    return loans


def _is_repaid(loan: Values, today: date) -> bool:
    is_said = re.fullmatch(funding_headings.REPAID, plain_words(loan.get("Loan status", "")))
    is_over = not loan.get("Rate") or loan.get("Maturity", date.max) <= today
    return bool(is_said) or (loan.get("Balance") == 0 and is_over)


def _join_namesakes(reading: Reading, loans: dict[int, Values]) -> None:
    """Rows of one name and the same terms, each on another property, are one loan."""
    named = defaultdict(list)
    for number, loan in loans.items():
        if "Loan" in loan:
            named[same_name(loan["Loan"])].append(number)
    is_lender = re.search("lender|geber|bank", reading.heading("Loan").words)
    for first, *others in (numbers for numbers in named.values() if len(numbers) > 1):
        rows = [loans[n] for n in (first, *others)]
        places = [each.get("Property") for each in rows]
        same_terms = all(each.get(t) == rows[0].get(t) for each in rows for t in _TERMS)
        if same_terms and all(places) and len(set(places)) == len(rows):
            rows[0] |= {"Balance": _whole_balance(reading, first, rows), PARTS: places}
            for number in others:
                del loans[number]
            reading.remark("Another property of a loan above, with the same terms.", others)
        elif is_lender:
            for count, each in enumerate(rows, 1):
                each["Loan"] = f"{each['Loan']} {count}"


def _whole_balance(reading: Reading, first: int, rows: Sequence[Values]) -> float:
    balances = [float(each.get("Balance", 0)) for each in rows]
    for at, each in enumerate(rows):
        is_roll_up = re.search(funding_headings.ROLL_UP, plain_words(each["Property"]))
        if is_roll_up and abs(2 * balances[at] - sum(balances)) <= len(rows):
            return balances[at]
    answer = reading.options.answer(Question.PER_UNIT, "Balance")
    if len(set(balances)) > 1 or answer == "yes":
        return sum(balances)
    if answer is None:
        text = (
            "Each property of this loan shows the same balance. Say whether each has its own part."
        )
        reading.findings.append(
            asking(
                Question.PER_UNIT, text, first, "Balance", subject="Balance", answers=("no", "yes")
            )
        )
    return balances[0]


class _Terms:
    """A tape gives terms as they were at the start. A portfolio holds what is left of them."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._today = reading, reading.today
        self._remarks: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._number = 0
        self._has_balances = "Balance" in reading.fills or any(
            each is not None for each in reading.of("Balance")
        )

    def settle(self, loans: dict[int, Values]) -> None:
        for loan in (each for each in loans.values() if each.get(INTEREST_ONLY) == inf):
            del loan[INTEREST_ONLY]
            loan.pop(AMORTISATION, None)
        from_start = {
            title: self._from_start(title, loans) for title in (AMORTISATION, INTEREST_ONLY)
        }
        for number, loan in loans.items():
            self._number = number
            self._maturity(loan)
            self._floating_rate(loan)
            self._balance(loan, from_start[AMORTISATION])
            self._run_off(loan, from_start)
            if AMORTISATION not in self._reading.mapping.columns:
                self._amortisation_from_payments(loan)
            else:
                self._level_payment(loan)
        for (title, text), numbers in self._remarks.items():
            self._reading.remark(text, numbers, title)

    def _remark(self, title: str, text: str) -> None:
        self._remarks[title, text].append(self._number)

    def _age(self, loan: Values) -> float | None:
        """Years since the start."""
        if "Seasoning (months)" in loan:
            return float(loan["Seasoning (months)"]) / 12
        months = None
        if "First payment" in loan:
            months = months_between(loan["First payment"], self._today) + 1
        elif "Loan start" in loan:
            months = months_between(loan["Loan start"], self._today)
        elif "Original term (months)" in loan and "Maturity" in loan:
            left = months_between(self._today, loan["Maturity"]) + (
                self._today.day != loan["Maturity"].day
            )
            months = loan["Original term (months)"] - loan.get("Remaining term (months)", left)
        return None if months is None else max(months, 0) / 12

    def _is_under_way(self, loan: Values) -> bool:
        has_repaid = 0 < loan.get("Balance", 0) < 0.99 * loan.get("Original balance", 0)
        return has_repaid or (self._age(loan) or 0) > 0.1

    def _from_start(self, title: str, loans: dict[int, Values]) -> bool:
        reading, words = self._reading, self._reading.heading(title).words
        if answer := reading.options.answer(Question.TERM_FROM, title):
            return answer == "start"
        if re.search(funding_headings.LEFT, words):
            return False
        if re.search(funding_headings.ORIGINAL, words) or "Seasoning (months)" in reading.values:
            return True
        aged = {
            n: loan for n, loan in loans.items() if loan.get(title) and self._is_under_way(loan)
        }
        if not aged:
            return False
        if title == INTEREST_ONLY and re.search(
            funding_headings.ORIGINAL, reading.heading(AMORTISATION).words
        ):
            return True
        # What is left of a term is seldom a whole number of years for every loan.
        if not all(float(loan[title]).is_integer() for loan in aged.values()):
            return False
        text = "The terms are whole years, though the loans are under way. Say from when they run."
        reading.findings.append(asking(Question.TERM_FROM, text, next(iter(aged))))
        return True

    def _maturity(self, loan: Values) -> None:
        if (self._number, "Other maturity") in self._reading.unread and "Maturity" not in loan:
            self._reading.unread.add((self._number, "Maturity"))
        if "Maturity" not in loan and "Other maturity" in loan:
            loan["Maturity"] = loan["Other maturity"]
            heading = self._reading.table.label(self._reading.mapping.columns["Other maturity"])
            self._remark("Maturity", f'Blank, so took "{heading}".')
        if "Maturity" in loan or (self._number, "Maturity") in self._reading.unread:
            return
        start, term = loan.get("Loan start"), loan.get("Original term (months)", 0)
        if not (start and term):
            start, term = self._today, loan.get("Remaining term (months)", 0)
        if 0 < term < 12_000:
            loan["Maturity"] = months_after(start, term)
            self._remark("Maturity", "Worked out from the term.")

    def _floating_rate(self, loan: Values) -> None:
        """A floating loan may have only its margin, over an index whose level is given apart."""
        reading = self._reading
        if isinstance(loan.get("Rate"), Margin):
            loan |= {"Margin": float(loan.pop("Rate")), "Type": LoanType.FLOATING}
        if (
            "Rate" in loan
            or "Margin" not in loan
            or "Rate" in reading.fills
            or (self._number, "Rate") in reading.unread
        ):
            return
        base = loan.get("Base rate", reading.fills.get("Base rate"))
        if base is None:
            text = "The loan has a margin and no rate. Give today's level of its index."
            reading.findings.append(error(text, self._number, "Base rate", Remedy.FILL))
            reading.unread.add((self._number, "Rate"))
        else:
            loan["Rate"] = round(base + loan["Margin"], 10)
            loan.setdefault("Type", LoanType.FLOATING)
            self._remark("Rate", "Worked out from the base rate and the margin.")

    def _balance(self, loan: Values, from_start: bool) -> None:
        """Where the tape has none but the original, the schedule gives it."""
        reading = self._reading
        is_unread = (self._number, "Balance") in reading.unread
        if self._has_balances or is_unread or "Original balance" not in loan:
            return
        loan["Balance"], age = loan["Original balance"], self._age(loan)
        if AMORTISATION in reading.mapping.columns and AMORTISATION not in loan:
            self._remark("Balance", "Took the original balance, since the loan repays nothing.")
        elif from_start and age is not None and {AMORTISATION, "Rate"} <= loan.keys():
            paid = min(max(age - loan.get(INTEREST_ONLY, 0), 0), loan[AMORTISATION])
            left, whole = (
                _annuity(loan, years) for years in (loan[AMORTISATION] - paid, loan[AMORTISATION])
            )
            loan["Balance"] = round(loan["Balance"] * left / whole, 2)
            self._remark("Balance", "Worked out from the original balance and the schedule.")
        elif age is not None and (years := self._first_term(loan)):
            left = years - min(max(age - loan.get(INTEREST_ONLY, 0), 0), years)
            loan["Balance"] = round(
                loan["Balance"] * _annuity(loan, left) / _annuity(loan, years), 2
            )
            self._remark("Balance", "Worked out from the original balance and the payments.")
        else:
            at = reading.mapping.columns["Original balance"]
            text = (
                "The table has only the original balance. Add what is owed today, or say that it "
                "is the same."
            )
            offered = ((reading.table.address(at), "Nothing has been repaid"),)
            reading.findings.append(
                Finding(
                    Severity.ERROR,
                    text,
                    None,
                    "Balance",
                    Question.COLUMNS,
                    subject="Balance",
                    offered=offered,
                )
            )

    def _first_term(self, loan: Values) -> float | None:
        """The years in which a loan's repayment rate clears what was lent."""
        if not loan.get("Repayment rate") or "Rate" not in loan or "Interest only until" in loan:
            return None
        yearly = loan["Balance"] * (loan["Rate"] + loan["Repayment rate"])
        return _years_to_repay(loan, yearly / (loan.get("Payments per year") or 12))

    def _run_off(self, loan: Values, from_start: dict[str, bool]) -> None:
        age, holiday = self._age(loan), loan.get(INTEREST_ONLY, 0.0)
        if INTEREST_ONLY not in loan and (until := loan.get("Interest only until")):
            loan[INTEREST_ONLY] = max(months_between(self._today, until), 0) / 12
            holiday = max((age or 0) + months_between(self._today, until) / 12, 0)
        elif holiday and from_start[INTEREST_ONLY] and age:
            loan[INTEREST_ONLY] = round(max(holiday - age, 0), 10)
            self._remark(INTEREST_ONLY, "Took off the time since the loan's start.")
        elif holiday and not from_start[INTEREST_ONLY]:
            holiday += age or 0
        if AMORTISATION not in loan or not from_start[AMORTISATION]:
            return
        if age is None:
            self._amortisation_from_balances(loan)
        elif age > holiday:
            loan[AMORTISATION] = round(max(loan[AMORTISATION] - age + holiday, 1 / 12), 10)
            self._remark(AMORTISATION, "Took off the time for which the loan has been repaying.")

    def _amortisation_from_balances(self, loan: Values) -> None:
        if not {"Original balance", "Balance", "Rate"} <= loan.keys():
            text = (
                "It runs from the loan's start, which the table does not give, so it was taken "
                "whole."
            )
            self._remark(AMORTISATION, text)
        elif 0 < loan["Balance"] < loan["Original balance"]:
            payment = loan["Original balance"] / _annuity(loan, loan[AMORTISATION])
            loan[AMORTISATION] = _years_to_repay(loan, payment) or loan[AMORTISATION]
            loan[INTEREST_ONLY] = 0.0
            self._remark(AMORTISATION, "Worked out from how much of the balance has been repaid.")

    def _instalment(self, loan: Values) -> float | None:
        """For one payment."""
        period, payment = self._reading.heading("Instalment").period, loan.get("Instalment")
        return (
            payment * A_YEAR[period] / (loan.get("Payments per year") or 12)
            if period and payment
            else payment
        )

    def _level_payment(self, loan: Values) -> None:
        """On actual days the balance drifts above the level schedule, which then misses the
        payment.
        """
        payment, by_days = self._instalment(loan), loan.get("Day count") in _ACTUAL_DAYS
        is_known = loan.get("Balance") and loan.get(AMORTISATION) and "Rate" in loan
        if not (payment and by_days and is_known) or "Level payment" in loan:
            return
        level = loan["Balance"] / _annuity(loan, loan[AMORTISATION])
        if abs(payment / level - 1) < _NEAR_LEVEL:
            loan["Level payment"] = payment
            self._remark(
                "Level payment", "Took the stated payment, since interest counts actual days."
            )

    def _amortisation_from_payments(self, loan: Values) -> None:
        if not (loan.get("Balance") and "Rate" in loan) or AMORTISATION in self._reading.fills:
            return
        per_year, payment = loan.get("Payments per year", 12), self._instalment(loan)
        interest = loan["Balance"] * loan["Rate"] / per_year
        if not payment and loan.get("Principal paid"):
            period = self._reading.heading("Principal paid").period
            times = A_YEAR[period] / per_year if period else 1
            payment = interest + loan["Principal paid"] * times
        elif not payment and loan.get("Repayment rate"):
            lent = loan.get("Original balance", loan["Balance"])
            payment = lent * (loan["Rate"] + loan["Repayment rate"]) / per_year
        if not payment:
            return
        repays = loan.get("Principal paid", payment > interest * _LONG_MONTH)
        years = _years_to_repay(loan, payment) if repays else None
        if years and years >= 1:
            loan[AMORTISATION] = years
            self._remark(AMORTISATION, "Worked out from the payment.")
        elif years is None:
            text = "No principal is being paid, so the loan was taken as interest only to maturity."
            self._remark(AMORTISATION, text)
        else:
            text = "The payment would clear the loan within a year. Give its period in the heading."
            self._reading.findings.append(error(text, self._number, "Instalment"))


def _annuity(loan: Values, years: float) -> float:
    per_year = loan.get("Payments per year") or 12
    rate, count = max(min(loan["Rate"], 1), -0.2) / per_year, min(years, 100) * per_year
    return float((1 - (1 + rate) ** -count) / rate if rate else count) or 1e-12


def _years_to_repay(loan: Values, payment: float) -> float | None:
    per_year = loan.get("Payments per year") or 12
    rate, balance = max(loan["Rate"], -0.2) / per_year, loan["Balance"]
    if payment <= max(balance * rate, 0) or balance <= 0:
        return None
    count = -log(1 - balance * rate / payment) / log(1 + rate) if rate else balance / payment
    return round(count / per_year, 6) if count <= 100 * per_year else None


def _mark_floating(reading: Reading, loans: dict[int, Values]) -> None:
    """Valued as fixed, a floating loan would seem to hedge the properties when it does not."""
    used, answer = reading.mapping.columns.values(), reading.options.answer(Question.FLOATING)
    for number, loan in loans.items():
        if "Type" in loan or "Type" in reading.fills or number in reading.options.kinds:
            continue
        cells = (cell for at, cell in enumerate(reading.table.rows[number]) if at not in used)
        texts = (cell for cell in cells if isinstance(cell, str) and len(cell) > 2)
        mark = next(
            (t for t in texts if re.search(funding_headings.FLOATING, plain_words(t))), None
        )
        if mark and answer == "yes":
            loan["Type"] = LoanType.FLOATING
        elif mark and answer is None:
            text = (
                f'"{mark[:60]}" marks a floating rate, but no Type says so. Say whether it floats.'
            )
            reading.findings.append(
                replace(asking(Question.FLOATING, text, number, "Type"), cause="floats")
            )
