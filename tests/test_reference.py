"""Exact values from independent recursions. Each line of reference/ names its source."""

import json
from pathlib import Path

import pytest
import sympy

import taucore
import taucore_bgw
import taucore_weil_petersson

FUNCTIONS = {
    "correlators": taucore.correlators,
    "correlation_function": taucore.kdv.correlation_function,
    "kappa_integral": taucore_weil_petersson.kappa_integral,
    "volume": taucore_weil_petersson.volume,
    "super_volume": taucore_bgw.super_volume,
}
CASES = [
    pytest.param(json.loads(line), id=f"{path.stem}-{number}")
    for path in sorted(Path(__file__).with_name("reference").glob("*.jsonl"))
    for number, line in enumerate(path.read_text().splitlines(), 1)
]


@pytest.mark.filterwarnings("ignore:u0 has")
@pytest.mark.parametrize("case", CASES)
def test_reference_value(case):
    solution = [taucore.solution(case["solution"], **case.get("parameters", {}))] if "solution" in case else []
    value = FUNCTIONS[case["call"]](*solution, *case["args"], **case.get("options", {}))
    assert value == sympy.expand(sympy.parse_expr(case["value"], {"N": sympy.Symbol("N")}))
