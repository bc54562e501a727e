"""Print each direct dependency at exactly its declared lowest version, as pip's requirements."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
_LOWER_BOUND = re.compile(r"(?P<name>[\w.-]+)>=(?P<version>[\d.]+)(?:,<[\d.]+)?")

for dependency in tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]["dependencies"]:
    bound = _LOWER_BOUND.fullmatch(dependency)
    if bound is None:
        raise SystemExit(f"Write {dependency} as name>=version, so that its lowest can be tested.")
    print(f"{bound['name']}=={bound['version']}")
