"""Writes the texts of some programs in steps into a folder, for the fuzzer to start from."""

import sys
from pathlib import Path
from random import Random

from .calls import Calls
from .script import Add

for number in range(300):
    texts = [action.text for action in Calls(Random(number)).write().actions if isinstance(action, Add)]
    Path(sys.argv[1], f"steps-{number}.lp").write_text("\n".join(texts))
