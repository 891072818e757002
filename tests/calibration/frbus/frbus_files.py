"""A small model in FRB/US's formats, and the Board's own files where they are at hand."""

from functools import cache

import pandas as pd

from base_model import Scenario, Shock
from calibration import frbus
from tests.shared_files import shared_file

RULE = "rff - rff_aerr = max(y_rff_1*gap, rffmin)"
MODEL = f"""<?xml version="1.0" encoding="UTF-8"?>
<model>
  <variable>
    <name>gap</name><equation_type>Behavioral</equation_type><sector>Demand</sector>
    <definition>Output gap</definition><stochastic_type>OT</stochastic_type>
    <standard_equation>
      <python_equation>gap - gap_aerr = y_gap_1*gap(-1)</python_equation>
      <coeff><cf_name>y_gap(1)</cf_name><cf_value>0.5</cf_value></coeff>
    </standard_equation>
  </variable>
  <variable>
    <name>rff</name><equation_type>Identity</equation_type><sector>Financial Sector</sector>
    <standard_equation>
      <python_equation>{RULE}</python_equation>
      <coeff><cf_name>y_rff(1)</cf_name><cf_value>2</cf_value></coeff>
    </standard_equation>
  </variable>
  <variable>
    <name>zrff</name><equation_type>Behavioral</equation_type><sector>Expectations</sector>
    <standard_equation>
      <python_equation>zrff - zrff_aerr = y_zrff_1*rff</python_equation>
      <coeff><cf_name>y_zrff(1)</cf_name><cf_value>0.25</cf_value></coeff>
    </standard_equation>
    <mce_equation>
      <mce_group>mcap</mce_group>
      <python_equation>zrff - zrff_aerr = y_zrff_1*zrff(1) + rff</python_equation>
      <coeff><cf_name>y_zrff(1)</cf_name><cf_value>0.8</cf_value></coeff>
    </mce_equation>
  </variable>
  <variable><name>rffmin</name><equation_type>Exogenous</equation_type></variable>
</model>
"""
DATA = '"OBS","GAP","RFF","RFFMIN","ZRFF"\n' + "".join(
    f'"{quarter}",0,0,-1.5,0.25\n' for quarter in pd.period_range("2039Q1", "2069Q4", freq="Q")
)
_SLUMP = {
    "eco": [-0.002, -0.0016, -0.007, -0.0045],
    "ecd": [-0.0319, -0.0154, -0.0412, -0.0838],
    "eh": [-0.0512, -0.0501, -0.0124, -0.0723],
    "rbbbp": [0.3999, 2.7032, 0.3391, -0.7759],
    "lhp": [-0.0029, -0.0048, -0.0119, -0.0085, -0.0074, -0.0061, -0.0077, -0.0033, -0.0042],
}


def small(folder, model=MODEL, data=DATA, **options):
    for name, content in (("model.xml", model), ("LONGBASE.TXT", data)):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return frbus(folder / "model.xml", folder / "LONGBASE.TXT", **options)


@cache
def boards(expectations="var", start="2040Q1", calibration="demos"):
    files = (shared_file(f"data/frbus/{name}") for name in ("model.xml", "LONGBASE.TXT"))
    return frbus(*files, expectations=expectations, start=start, calibration=calibration)


def slump(size=1):
    """Add-factors of a deep recession, each halving every quarter after its last value."""
    return Scenario(
        Shock(name, [size * x for x in (*path, *(path[-1] / 2**k for k in range(1, 31)))])
        for name, path in _SLUMP.items()
    )
