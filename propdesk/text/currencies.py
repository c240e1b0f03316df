"""The currency that a sign or a code names."""

import re

CURRENCY_SIGNS = {"£": "GBP", "€": "EUR", "$": "USD", "¥": "JPY", "₹": "INR", "zł": "PLN"}
CURRENCY_CODES = (
    "usd|eur|gbp|chf|jpy|cad|aud|nzd|hkd|sgd|sek|nok|dkk|pln|czk|huf|zar|cny|inr|aed|brl|mxn"
)


def currency_in(text: str) -> str:
    code = re.search(rf"(?<![a-z])({CURRENCY_CODES})(?![a-z])", text.casefold())
    if code:
        return code[1].upper()
    return next((code for sign, code in CURRENCY_SIGNS.items() if sign in text), "")
