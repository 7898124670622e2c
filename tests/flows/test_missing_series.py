import subprocess
import sys

ORDER = """# SON ELECTRICITY REGULATORY COMMISSION

Petition No. 3/2025

In the matter of: Truing up of accounts of Son Power Limited for 2023-24

1. The SBI one-year MCLR as on 1.4.2023 is 8.50%.
"""


def test_add_names_the_series_until_it_is_there(tmp_path):
    def add(name, text):
        (tmp_path / name).write_text(text)
        command = ["-m", "tariffaudit", "add", name, "--offline", "--home", "home"]
        done = subprocess.run([sys.executable, *command], cwd=tmp_path, capture_output=True)
        return done.stdout.decode()

    said = add("order.md", ORDER)
    assert "Unchecked for want of sbi/mclr/1y (1 figure): run" in said
    assert "tariff-audit refresh" in said
    said = add("mclr.csv", "series,date,value\nsbi/mclr/1y,2023-03-15,8.5\n")
    assert "Audited 1 document" in said and "want of" not in said
