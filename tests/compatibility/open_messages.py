"""Marks the contract's messages as `#[non_exhaustive]` in files of rustdoc's JSON.

Messages gain fields, as docs/compatibility.md says. They cannot carry the attribute itself, which
would forbid even a literal that ends with `..Default::default()`.
"""

import json
import pathlib
import sys

for file in map(pathlib.Path, sys.argv[1:]):
    crate = json.loads(file.read_text("utf-8"))
    for item in crate["index"].values():
        if "struct" in item["inner"] and item["span"]["filename"].endswith("tidelock.v1.rs"):
            item["attrs"].append("non_exhaustive")
    file.write_text(json.dumps(crate), "utf-8")
