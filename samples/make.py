"""Remake the workbooks in samples/ and templates/. Run it after changing the schema or their texts."""

from pathlib import Path

from locoplan.excel.template import SAMPLES, sample_bytes, template_bytes

ROOT = Path(__file__).resolve().parent.parent


def workbooks() -> dict[str, bytes]:
    return {
        "templates/template.xlsx": template_bytes("en"),
        "templates/modelo.xlsx": template_bytes("pt"),
        "templates/weekly.xlsx": template_bytes("en", "weekly"),
        "templates/semanal.xlsx": template_bytes("pt", "weekly"),
        **{f"samples/{name}.xlsx": sample_bytes(name, "en") for name in SAMPLES},
        "samples/frota.xlsx": sample_bytes("fleet", "pt"),
    }


if __name__ == "__main__":
    for name, data in workbooks().items():
        (ROOT / name).write_bytes(data)
        print(name)
