# SPDX-License-Identifier: GPL-2.0-only
# For ns-3's test.py: (command, whether to run it, whether to run it under valgrind).
# test.py evaluates each list as text, so the examples cannot be globbed.

cpp_examples = [
    ("voip-fec-compare", "True", "False"),
    ("voip-fec-first-call", "True", "True"),
    ("voip-fec-lte", "True", "False"),  # test.py passes over it where it is not built
    ("voip-fec-own-scheme", "True", "False"),
    ("voip-fec-priority", "True", "False"),
    ("voip-fec-speech", "True", "False"),
]

python_examples = []
